"""Lesson 03: one step of HL-RF-M, taken apart."""

import numpy as np
from matplotlib.figure import Figure

from relkit.model.limit_state import Iterate, LimitState
from relkit.plots.style import BLUE, GREEN, GREY, INK, PINK, RED
from relkit.search.hlrf import hlrf_direction
from relkit.search.hlrf_m import automatic_step, merit
from relkit.widgets.controls import Choice
from relkit.widgets.explorers.searches.arena import PROBLEMS, Arena, standard_problem, start_at
from relkit.widgets.layers import Dots, Layer, Line, arrow, pairs
from relkit.widgets.scene import Handle, Scene

T = np.linspace(0, 2.1, 85)
PLANE = standard_problem("2 - 0.6 * u1 - 0.8 * u2")


class OneStep(Arena):
    """One step of HL-RF-M from a point that can be dragged: the linearised limit state, the direction d, the
    first trial and the step that is taken. A graph shows the merit function along d."""

    _problems = PROBLEMS | {"a plane": (PLANE, (-2.5, 4.5, -2.5, 4.5))}
    _controls = {"problem": Choice("problem", _problems, start="3: convex"), **start_at(2.0, -0.6)}
    _height = 4.6

    def _backdrop(self, figure: Figure) -> None:
        space, graph = figure.subplots(1, 2, width_ratios=[1.25, 1])
        self._draw_problem(space)
        graph.axhline(1, color=GREY, linewidth=0.8)
        graph.set(
            xlim=(0, T[-1]), ylim=(0, 3), xlabel="step, as a multiple of d", ylabel="merit ÷ merit at u"
        )

    def _scene(self) -> Scene:
        u, handles = self._start, [Handle("start", "The point u", self._start)]
        here = LimitState(self._problem).linearise(u)
        if not 0 < merit(here, here) < 1e6:
            return Scene(
                [], {}, handles, "There is no step from here: g is flat, or this is the design point."
            )
        d, p = hlrf_direction(here), automatic_step(here)
        history = self._search("hlrf-m", u, max_iterations=1, tolerance=1e-9).history
        taken = float((history[-1].u - u) @ d / (d @ d))

        marks = {
            "HL-RF point": (1.0, BLUE, 13),
            "first trial, 1 + p": (1 + p, PINK, 11),
            "step taken": (taken, RED, 7),
        }
        t = np.concatenate([T, [mark[0] for mark in marks.values()]])
        line = u + t[:, None] * d
        g, *beside = self._problem.evaluate(line + 1e-6 * np.array([[[0, 0]], [[1, 0]], [[0, 1]]]))
        gradients = (np.array(beside) - g).T / 1e-6
        merits = np.array([merit(Iterate(*point), here) for point in zip(line, g, gradients, strict=True)])
        curve = pairs(t, np.minimum(merits / merits[0], 1e3))

        along = 20 * np.array([-here.alpha[1], here.alpha[0]])
        layers: list[Layer] = [
            Line([u + d - along, u + d + along], BLUE, size=1.5, label="linearised g = 0"),
            Line([0 * u, u + d], GREY, size=1, dashed=True),
            Line([u, u + (1 + p) * d], PINK, size=1.2, dashed=True),
            Line(arrow(u, u + d), INK, label="direction d"),
            Line(curve[: len(T)], GREEN, 1, label="merit along d"),
            Dots(u),
        ]
        for i, (label, (_, color, size)) in enumerate(marks.items(), start=len(T)):
            layers += [
                Dots(line[i], color, size=size, label=label),
                Dots(curve[i], color, 1, size),
            ]
        numbers = {"|g| ÷ |∇g|": abs(here.g) / here.slope, "p": p, "step taken": round(taken, 3)}
        note = "The first trial lowers the merit, and is taken."
        if taken < 0.9 * (1 + p):
            note = (
                "The first trial raises the merit, so it is halved."
                if taken
                else "No step along d lowers the merit."
            )
        return Scene(layers, numbers, handles, note)
