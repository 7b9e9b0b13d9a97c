"""What the explorers of a search share: problems of two variables, and a start to drag across them."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from matplotlib.axes import Axes

from relkit._types import Array
from relkit.cases import two_phase
from relkit.errors import ConvergenceError
from relkit.model.distributions import Normal
from relkit.model.limit_state import Iterate
from relkit.model.problem import Problem
from relkit.plots.spaces import Extent, limit_state
from relkit.search.form import form
from relkit.search.result import FormResult
from relkit.second_order.sorm import sorm
from relkit.widgets.controls import Slider
from relkit.widgets.explorer import Explorer

PROBLEMS: dict[str, tuple[Problem, Extent]] = {
    "1: a product": (two_phase.problem(1), (-7, 2, -7, 2)),
    "3: convex": (two_phase.problem(3), (-2.5, 4.5, -2.5, 4.5)),
    "4: concave": (two_phase.problem(4), (-3, 4, -3, 4)),
    "5: a cubic": (two_phase.problem(5), (-4, 3, -2.5, 4.5)),
    "9: a sharp bend": (two_phase.problem(9), (-3.5, 1.5, -3.5, 1.5)),
}


def standard_problem(g: str) -> Problem:
    """The problem with this formula of the standard normals u1 and u2."""
    return Problem(dict.fromkeys(["u1", "u2"], Normal(mean=0, std=1)), g)


def start_at(u1: float, u2: float) -> dict[str, Slider]:
    return {
        "u1": Slider("start u₁", u1, -7, 4.5, 0.05, dragged=True),
        "u2": Slider("start u₂", u2, -7, 4.5, 0.05, dragged=True),
    }


def path_of(history: tuple[Iterate, ...]) -> Array:
    return np.reshape([point.u for point in history], (-1, 2))


def is_saddle(result: FormResult) -> bool:
    return bool(1 + result.beta * sorm(result).curvatures[0] < 0)


class Arena(Explorer):
    """An explorer with the settings `problem`, `u1` and `u2`."""

    _problems: ClassVar[Mapping[str, tuple[Problem, Extent]]] = PROBLEMS

    def _draw_problem(self, ax: Axes) -> None:
        self._problem, self._extent = self._problems[self._now.problem]
        limit_state(self._problem, ax, extent=self._extent)

    @property
    def _start(self) -> Array:
        """The start, kept inside the picture."""
        return np.clip([self._now.u1, self._now.u2], self._extent[::2], self._extent[1::2])

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        return {"u1": xy[0], "u2": xy[1]}

    def _search(self, method: str, start: Array, **options: Any) -> FormResult | ConvergenceError:
        """The result or the error: both have a `history` and `calls`."""
        try:
            return form(self._problem, method, start=start, **options)
        except ConvergenceError as error:
            return error
