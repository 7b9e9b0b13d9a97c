"""Answers to lesson 04."""

import numpy as np

from relkit import frames
from relkit.cases.buckling import lee_capacity
from relkit.design.sizing import size_for
from relkit.exercises.checking import Exercise
from relkit.model.distributions import Distribution, Gumbel, Lognormal
from relkit.model.problem import Problem

_PEAK, _TURN, _RETURN, _ = frames.trace(frames.lee()).critical_points
_FINE = frames.limit_load(frames.lee(elements=200))
_EULER = np.pi**2 * 21000 * 100 / 300**2
_RATIO = lee_capacity(3.0) / (720 * 3.0**4)  # Pcr / (E d⁴), which is constant to 0.01 %


def _size(load: float | Distribution, modulus: float | Distribution = 720) -> float:
    def frame_of(size: float) -> Problem:
        return Problem({"d": Lognormal(mean=size, cov=0.05), "E": modulus, "P": load}, f"{_RATIO}*E*d^4 - P")

    return size_for(frame_of, 4.2, (2.5, 4)).value


_FOR_TWO_KN = _size(2)

EXERCISES = {
    "4.1": Exercise(
        [_PEAK.load, _TURN.displacement],
        "Neither weights nor a jack can take this frame along its whole path.",
        "Choose Lee's frame. Read the load at the first round mark, and the deflection at the first diamond.",
        [
            ([_PEAK.load, _PEAK.displacement], "A jack can pass the limit point. Where must it stop?"),
            ([_PEAK.load, _RETURN.displacement], "That is the second turning point. Give the first."),
            ([_TURN.load, _TURN.displacement], "Weights go at the load's maximum, before the turning point."),
        ],
        tolerance=0.03,
    ),
    "4.2": Exercise(
        lambda D_F, last, length: np.sign(last @ D_F) * length / np.linalg.norm(D_F),
        "Without the sign, the method would turn back at the limit point, and climb to it again.",
        "Divide the length by the norm of D_F, and give it the sign of last @ D_F.",
        [
            (
                lambda D_F, last, length: length / np.linalg.norm(D_F),
                "Past a limit point the load must fall.",
            ),
            (lambda D_F, last, length: np.sign(last @ D_F) * length, "The length is a displacement."),
        ],
        tolerance=1e-6,
        trials=[(np.array([3.0, 4]), np.array([1.0, 1]), 0.5), (np.array([1.0, -7]), np.array([1.0, 1]), 2)],
    ),
    "4.3": Exercise(
        100 * (_PEAK.load / _FINE - 1),
        "That is worth about 0.1 of β in part B.",
        "Divide the one limit load by the other, subtract 1, and multiply by 100.",
        [(_PEAK.load / _FINE - 1, "Give it in per cent."), (_FINE, "That is the load. Compare the two.")],
        tolerance=0.06,
        unit="%",
    ),
    "4.4": Exercise(
        _size(3),
        "Pcr goes as d⁴, so the side goes as the fourth root of the load.",
        "Set the mean of P to 3 and its CoV to 0, and read the last number under the picture.",
        [
            (_FOR_TWO_KN, "That is for a load of 2 kN."),
            (_size(Lognormal(mean=3, cov=0.1)), "Set the CoV of P to 0."),
            (1.5 * _FOR_TWO_KN, "Pcr is not proportional to d."),
        ],
    ),
    "4.5": Exercise(
        _size(Gumbel(mean=2, cov=0.2), Lognormal(mean=720, cov=0.05)),
        "The scatter that was left out costs about a quarter more material.",
        "Give rk.size_for a function from the size to the problem, the target, and two bounds.",
        [(_FOR_TWO_KN, "That is for d alone. Pass all_random=True.")],
    ),
    "4.6": Exercise(
        0.0042,
        "The overlap is counted once, not twice.",
        "Add the two, and take away what has been counted twice.",
        [(0.005, "That is the upper simple bound."), (0.003, "That is the lower simple bound.")],
    ),
    "4.7": Exercise(
        _EULER / 4,
        "It is Euler's load for a pinned column of twice the length.",
        "Copy the form of Lee's frame in section 2, with two nodes and one member.",
        [(_EULER, "That is a column pinned at both ends. This one is fixed at its foot and free on top.")],
    ),
}
