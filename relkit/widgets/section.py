"""Where g = 0 lies in a section of standard space: in a plane, or as heights over the tangent plane.

A typed formula is quick, and is called whenever a value is needed. A Python function may be slow. It is
called once on a grid, and a spline through those values stands in for it, so that dragging costs no calls.
"""

import math
import warnings
from collections.abc import Callable
from functools import cached_property
from typing import Any

import contourpy
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import distance_transform_edt
from scipy.special import ndtr
from tqdm import tqdm

from relkit._types import Array
from relkit.errors import InputError, RelkitWarning
from relkit.model.checks import check_problem
from relkit.model.distributions import Normal
from relkit.model.limit_state import LimitState
from relkit.model.problem import Problem
from relkit.plots.spaces import Extent, density, extent_around, grid, shade, standard_axes
from relkit.plots.style import literal
from relkit.search.design_points import MAX_CALLS, Hunt
from relkit.search.result import FormResult
from relkit.second_order.sorm import SormResult, sorm

NODES = 30  # along each side of a plane's grid, which gives a smooth g's β to about 0.001
PROBES = 61  # points about the design point at which the spline is checked: 961 calls with the grid's
HEIGHT_NODES, HEIGHT_STEPS = 13, 7  # of a solid's grid, and of the secant method at each: 1,183 calls at most
TAIL = 3.0  # a plane reaches this far beyond β, where the density is under 1 % of that at the design point
NO_FAILURE = 8.0  # how far a plane reaches if the hunt finds nothing: Φ(-8) is 6e-16
MISFIT = 0.02  # of a spline at those points, in standard deviations: at β = 4 it moves pf by a tenth
RAYS = 720  # along which a plane's probability is integrated
BATCH = 128  # points between two steps of the progress bar, for a g that takes many at once


def hunt_calls(variables: int) -> int:
    """The calls that the hunt for design points may spend: some searches, and the curvatures of each."""
    return 400 + 60 * variables + 2 * variables**2


def standard_problem(g: str | Callable[[Array, Array], Array]) -> Problem:
    """The problem with this g of the standard normals u1 and u2."""
    return Problem(dict.fromkeys(["u1", "u2"], Normal(mean=0, std=1)), g, vectorized=True)


def check_suits(problem: Any, explorer: str, fewest: int = 2, most: float = math.inf) -> None:
    """Refuse a problem with too few or too many random variables, and name what would show it."""
    if type(problem).__name__ == "Frame":
        raise InputError(f"{explorer} draws an rk.Problem. For a frame, use widgets.EquilibriumPath(frame).")
    check_problem(problem)
    for name in (name for name, variable in problem._marginals.items() if variable.discrete):
        raise InputError(
            f"{explorer} draws standard space, which has no smooth surface when {name!r} is discrete. "
            "Use rk.monte_carlo(problem)."
        )
    count = len(problem.names)
    if not fewest <= count <= most:
        other = "widgets.DesignPoint(problem)" if count > 1 else "widgets.ProblemForm(problem)"
        raise InputError(
            f"{explorer} draws {fewest}{' or more' * (most > fewest)} random variables, and this problem has "
            f"{count} ({', '.join(problem.names)}). Use {other}."
        )


class CountedCalls(LimitState):
    """g for one stage of the work. If it takes long, a bar shows the calls so far, out of the most."""

    def __init__(self, problem: Problem, stage: str, most: int) -> None:
        super().__init__(problem, most)
        self.bar = tqdm(desc=stage, total=most, unit=" calls", leave=False, delay=0.5)

    def values(self, points: Array) -> Array:
        size = BATCH if self.problem.vectorized or self.problem.executor else 1
        parts: list[Array] = [np.empty(0)]
        for start in range(0, len(points), size):
            parts.append(super().values(points[start : start + size]))
            self.bar.update(len(parts[-1]))
        return np.concatenate(parts)


class Spline:
    """A smooth function through values on a square grid about the origin. It is NaN near a node that is, and
    goes on in straight lines beyond the grid."""

    def __init__(self, values: Array, reach: float) -> None:
        self.reach, self.missing = reach, ~np.isfinite(values)
        nearest = distance_transform_edt(self.missing, return_distances=False, return_indices=True)
        values = np.where(self.missing.all(), 0, values[tuple(nearest)])
        self.scale = 10 * float(np.median(np.abs(values))) or 1.0  # values far above it would make ripples
        nodes = np.linspace(-reach, reach, len(values))
        self._fit = RectBivariateSpline(nodes, nodes, np.arcsinh(values.T / self.scale))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        xy = np.array(np.broadcast_arrays(x, y), dtype=float)
        inside = np.clip(np.nan_to_num(xy), -self.reach, self.reach)
        level = self._fit.ev(*inside)
        values = np.sinh(level)
        if (beyond := xy - inside).any():
            rise = beyond[0] * self._fit.ev(*inside, dx=1) + beyond[1] * self._fit.ev(*inside, dy=1)
            values = values + np.cosh(level) * rise
        column, row = np.rint((inside / self.reach + 1) / 2 * (len(self.missing) - 1)).astype(int)
        return np.where(self.missing[row, column], np.nan, self.scale * values)


class Section:
    """A problem's design points, and its g in a plane through the origin. With two variables that is the
    whole of standard space. With more, the plane holds the nearest design point, straight above the origin.

    Each costly part is worked out when it is first asked for. `calls` counts the calls of g so far.
    """

    def __init__(self, problem: Problem, extent: Extent | None = None, margin: float = 2.5) -> None:
        self.problem, self._extent, self._margin, self.calls = problem, extent, margin, 0
        self.is_whole, self.is_exact = len(problem.names) == 2, isinstance(problem.g, str)
        self._misfit = 0.0
        self._solids: dict[tuple[int, int, float], Spline] = {}

    @cached_property
    def _hunt(self) -> Hunt:
        most = MAX_CALLS if self.is_exact else hunt_calls(len(self.problem.names))
        g = CountedCalls(self.problem, "Looking for design points", most)
        with g.bar, warnings.catch_warnings(action="ignore", category=RelkitWarning):
            (hunt := Hunt(g)).run(np.random.default_rng(0), most)
        self.calls += g.calls
        if not (g.seen_safe or g.seen_failed):
            raise InputError(f"g is undefined at every point tried. {g.cause}".strip())
        return hunt

    @property
    def points(self) -> list[FormResult]:
        """The design points that were found, nearest first. There may be none."""
        return self._hunt.points

    @property
    def first(self) -> FormResult:
        """The nearest design point, for an explorer that cannot do without one."""
        if not self.points:
            other = "widgets.TwoSpaces(problem)" if self.is_whole else "widgets.ProblemForm(problem)"
            raise InputError(
                f"This explorer needs a design point, and none was found. {self._hunt.failure or ''} "
                f"{other} needs none."
            )
        return self.points[0]

    @cached_property
    def second(self) -> SormResult:
        """The curvatures and principal directions at the nearest design point."""
        with warnings.catch_warnings(action="ignore", category=RelkitWarning):
            fit = sorm(self.first)
        self.calls += fit.calls - self.first.calls
        return fit

    @cached_property
    def axes(self) -> Array:
        """The plane's two axes in standard space, as rows. With more than two variables the first leads to
        the next design point, or else is the direction that bends most. The second is -α."""
        if self.is_whole:
            return np.eye(2)
        alpha = self.first.alpha
        for point in self.points[1:]:
            across = point.u - (point.u @ alpha) * alpha
            if (length := np.linalg.norm(across)) > 0.1:
                return np.array([across / length, -alpha])
        across = self.second.directions[np.argmax(np.abs(self.second.curvatures))]
        across = across - (across @ alpha) * alpha
        return np.array([across / np.linalg.norm(across), -alpha])

    @cached_property
    def marks(self) -> Array:
        """The design points that lie in the plane and matter, in its coordinates."""
        u = np.reshape([point.u for point in self.points], (-1, len(self.problem.names)))
        xy, distance = u @ self.axes.T, np.linalg.norm(u, axis=1)
        in_plane = np.linalg.norm(xy @ self.axes - u, axis=1) < 0.01
        return xy[in_plane & (distance < distance.min(initial=np.inf) + TAIL - 1)]

    @cached_property
    def reach(self) -> float:
        """g is known for coordinates up to this size, which takes in the picture and all the probability."""
        stalls = [float(np.linalg.norm(u)) + TAIL for u in self._hunt.stalls]
        farthest = np.linalg.norm(self.marks, axis=1).max(initial=0) + TAIL + 0.5
        return max(5.0, float(farthest) if len(self.marks) else min(stalls, default=NO_FAILURE))

    @cached_property
    def flat(self) -> Problem:
        """The plane as a problem of its own, which is free to evaluate, search and sample."""
        if self.is_exact and self.is_whole:
            return self.problem
        if self.is_exact:
            return standard_problem(
                lambda u1, u2: self.problem.evaluate(np.column_stack([u1, u2]) @ self.axes)
            )
        nodes = grid((-self.reach, self.reach) * 2, NODES).reshape(-1, 2) @ self.axes
        g = CountedCalls(self.problem, "Mapping g", NODES**2 + PROBES)
        with g.bar:
            spline = Spline(g.values(nodes).reshape(NODES, NODES), self.reach)
            self._misfit = math.inf  # with no design point, g has a corner or a jump, or fails nowhere
            if self.points:
                probes = self.marks[0] + np.random.default_rng(0).normal(0, 0.5, (PROBES, 2))
                true = np.ma.masked_invalid(g.values(probes @ self.axes))
                errors = np.abs(spline(*probes.T) - true) / (np.abs(true) + self.first.history[-1].slope)
                self._misfit = errors.mean()
        self.calls += g.calls
        return standard_problem(lambda u1, u2: spline(u1, u2))

    def g(self, xy: ArrayLike) -> Array:
        """g at points of the plane. It is NaN where g is undefined."""
        return self.flat.evaluate(xy)

    def to_physical(self, xy: ArrayLike) -> dict[str, Any]:
        return self.problem.to_physical(np.asarray(xy) @ self.axes)

    @cached_property
    def nearest(self) -> Array:
        """The nearest point of the surface, which may be a corner, or the origin if there is no surface."""
        found = self.marks if len(self.marks) else self._crossings(lambda g: ~(g > 0))[0]
        return min(found, key=lambda xy: math.hypot(*xy), default=np.zeros(2))

    @cached_property
    def extent(self) -> Extent:
        """A square that shows the origin, the design points and the nearest part of the surface."""
        return self._extent or extent_around([*self.marks, self.nearest], self._margin)

    @cached_property
    def mesh(self) -> tuple[Array, Array]:
        """A fine grid over the extent, and g on it."""
        xy = grid(self.extent)
        return xy, self.g(xy)

    @cached_property
    def curves(self) -> list[Array]:
        """Each piece of g = 0 within the extent, as rows of (x, y). The nearest piece is first."""
        xy, g = self.mesh
        pieces: Any = contourpy.contour_generator(xy[..., 0], xy[..., 1], g, line_type="Separate").lines(0)
        return sorted(pieces, key=lambda piece: np.linalg.norm(piece, axis=1).min())

    def _crossings(self, holds: Callable[[Array], Any]) -> tuple[Array, Array]:
        """Where rays from the origin enter (+1) or leave (-1) the region in which `holds(g)` is true."""
        angles, radii = (np.arange(RAYS) + 0.5) * 2 * np.pi / RAYS, np.linspace(0, self.reach, 100)
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        inside = holds(self.g(rays[:, None] * radii[:, None]))
        ray, k = np.nonzero(np.diff(inside))
        near, far, entered = radii[k], radii[k + 1], inside[ray, k + 1]
        for _ in range(16 if len(ray) else 0):  # bisection on every ray at once
            middle = (near + far) / 2
            passed = holds(self.g(rays[ray] * middle[:, None])) == entered
            near, far = np.where(passed, near, middle), np.where(passed, middle, far)
        return rays[ray] * (near + far)[:, None] / 2, np.where(entered, 1.0, -1.0)

    def _probability(self, holds: Callable[[Array], Any]) -> float:
        """Along any ray, the chance of lying beyond the distance r is exp(-r²/2)."""
        crossings, signs = self._crossings(holds)
        return float(holds(self.g((0, 0))) + signs @ np.exp(-(crossings**2).sum(axis=1) / 2) / RAYS)

    @cached_property
    def pf(self) -> float:
        """The probability of failure in the plane, by integration. Where g is undefined counts as failed."""
        return self._probability(lambda g: ~(g > 0))

    @cached_property
    def _edges(self) -> tuple[Array, Array]:
        return self._crossings(lambda g: ~(g > 0))

    def pf_beyond(self, normal: Array, distance: float) -> float:
        """The part of `pf` that lies beyond a line: where xy · normal > distance."""
        if distance < 0:
            return self.pf - self.pf_beyond(-normal, -distance)
        crossings, signs = self._edges
        ahead = crossings @ normal
        crossings, signs, ahead = crossings[ahead > 0], signs[ahead > 0], ahead[ahead > 0]
        squares = (crossings**2).sum(axis=1) * np.maximum(distance / ahead, 1) ** 2  # of r, or of the line's
        return float((not self.g((0, 0)) > 0) * ndtr(-distance) + signs @ np.exp(-squares / 2) / RAYS)

    @property
    def solid_note(self) -> str:
        """What a reader of the surface about the nearest design point must be told, if anything."""
        remarks = {
            "The origin fails, so β is negative.": self.first.beta < 0,
            f"This is one of {len(self.points)} design points: the others add to pf.": len(self.points) > 1,
            f"g was called {self.calls:,} times.": not self.is_exact,
        }
        return " ".join(remark for remark, applies in remarks.items() if applies)

    @cached_property
    def note(self) -> str:
        """What a reader of the plane must be told, if anything."""
        undefined, origin = self._probability(np.isnan), self.g((0, 0))
        remarks = {
            f"A section of {len(self.problem.names)} variables, through the design point.": not self.is_whole,
            "The origin fails, so β is negative.": origin <= 0 and self.pf < 1,
            f"Nothing fails within {self.reach:.0f} of the origin.": self.pf == 0,
            f"Nothing is safe within {self.reach:.0f} of the origin.": self.pf == 1 and not len(self.marks),
            f"There are {len(self.points)} design points.": len(self.points) > 1,
            f"Where g is undefined (white, probability {undefined:.1e}) counts as failed.": undefined
            > self.pf / 100,
            f"A spline stands in for g, from {self.calls:,} calls.": not self.is_exact,
            "It may be too coarse for this g: take pf from rk.assess.": self._misfit > MISFIT,
        }
        return " ".join(remark for remark, applies in remarks.items() if applies)

    def draw(self, ax: Axes) -> None:
        """The safe and failed regions, the surface and the density, on equal scales."""
        xy, g = self.mesh
        shade(ax, xy[..., 0], xy[..., 1], g)
        density(ax, self.extent)
        standard_axes(ax, self.extent)
        if not self.is_whole:
            ax.set(xlabel="y, along the surface", ylabel="v, towards failure")
        elif self.problem.names not in (("u1", "u2"), ("x1", "x2")):
            x, y = map(literal, self.problem.names)
            given = f", given {x}" if self.problem.correlation[0, 1] else ""
            ax.set(xlabel=f"$u_1$ ({x})", ylabel=f"$u_2$ ({y}{given})")

    def heights(self, i: int, j: int, reach: float = 2.5) -> Spline:
        """The surface's height over the tangent plane, towards failure, as a function of the distances along
        the principal directions i and j. It is NaN where no surface was found."""
        if (i, j, reach) not in self._solids:
            first, plan = self.first, grid((-reach, reach) * 2, HEIGHT_NODES).reshape(-1, 2)
            feet = first.u + plan @ self.second.directions[[i, j]]
            height = np.clip(plan**2 @ self.second.curvatures[[i, j]] / 2, -reach, reach)
            slope = np.full(len(plan), first.history[-1].slope)  # at which g falls with height
            last, step = np.full(len(plan), np.nan), np.full(len(plan), np.inf)
            g = CountedCalls(self.problem, "Finding the surface", HEIGHT_STEPS * len(plan))
            with g.bar, np.errstate(all="ignore"):
                for _ in range(HEIGHT_STEPS):  # the secant method, from the paraboloid
                    k = np.flatnonzero(np.abs(step) > 1e-5)
                    values = g.values(feet[k] - height[k, None] * first.alpha)
                    secant = (last[k] - values) / step[k]
                    slope[k] = np.where(secant > 0, secant, slope[k])
                    last[k], step[k] = values, np.clip(values / slope[k], -reach, reach)
                    height[k] += step[k]
            self.calls += g.calls
            found = np.where(np.abs(step) < 0.02, height, np.nan)
            self._solids[i, j, reach] = Spline(found.reshape(HEIGHT_NODES, HEIGHT_NODES), reach)
        return self._solids[i, j, reach]
