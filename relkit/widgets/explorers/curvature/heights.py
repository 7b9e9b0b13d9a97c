"""A limit state about its nearest design point, as a height over the tangent plane, towards failure."""

import numpy as np
from numpy.typing import ArrayLike

from relkit._types import Array
from relkit.plots.spaces import grid
from relkit.widgets.section import Section
from relkit.widgets.spline import Spline

NODES, STEPS = 13, 7  # along a side of the grid, and of the secant method at each node: 1,183 calls at most
SETTLED, FOUND = 1e-5, 0.02  # steps of the secant method: at which it stops, and which it must get down to


class Heights:
    """A function of the distances along the principal directions i and j, which is NaN where no surface was
    found. Its spline holds only the gap from SORM's paraboloid, so a hole leaves the curvatures alone."""

    def __init__(self, section: Section, i: int, j: int, reach: float) -> None:
        first, self._kappa = section.first, section.second.curvatures[[i, j]]
        plan = grid((-reach, reach) * 2, NODES).reshape(-1, 2)
        feet, fitted = first.u + plan @ section.second.directions[[i, j]], plan**2 @ self._kappa / 2
        height = np.clip(fitted, -reach, reach)
        slope = np.full(len(plan), first.history[-1].slope)  # at which g falls with height
        last, step = np.full(len(plan), np.nan), np.full(len(plan), np.inf)
        with section.calling("Finding the surface", STEPS * len(plan)) as g, np.errstate(all="ignore"):
            for _ in range(STEPS):
                k = np.flatnonzero(np.abs(step) > SETTLED)
                values = g.values(feet[k] - height[k, None] * first.alpha)
                secant = (last[k] - values) / step[k]
                slope[k] = np.where(secant > 0, secant, slope[k])
                last[k], step[k] = values, np.clip(values / slope[k], -reach, reach)
                height[k] += step[k]
        gaps = np.where(np.abs(step) < FOUND, height - fitted, np.nan)
        self._gap = Spline(gaps.reshape(NODES, NODES), reach, scale=reach)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        return (self._kappa[0] * np.square(x) + self._kappa[1] * np.square(y)) / 2 + self._gap(x, y)
