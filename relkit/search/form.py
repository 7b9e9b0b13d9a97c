"""The first-order reliability method: find the design point, and put a plane in place of the surface."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relkit._types import Array
from relkit.errors import ConvergenceError, InputError
from relkit.model.checks import check_choice, check_problem, positive, whole
from relkit.model.limit_state import Iterate, LimitState
from relkit.model.problem import Problem
from relkit.search.adaptive import adaptive, adaptive_separate
from relkit.search.auto import SLACK, near_side, settle
from relkit.search.hlrf import hlrf, ihlrf
from relkit.search.hlrf_m import hlrf_m
from relkit.search.result import FormResult
from relkit.search.sqp import sqp
from relkit.search.stopping import explained, run
from relkit.search.two_phase import two_phase

METHODS = ("auto", "hlrf", "ihlrf", "hlrf-m", "two-phase", "adaptive", "adaptive-separate")
SAME_POINT = 0.05  # design points nearer to each other than this are one


def form(
    problem: Problem,
    method: str = "auto",
    *,
    start: Mapping[str, float] | ArrayLike | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    mu: float | None = None,
) -> FormResult:
    """Find a design point, or raise `ConvergenceError` with the history of the search.

    A search is local: see `design_points` for a problem that can fail in several ways. Only "auto" checks
    that its point is a minimum. The other methods are the papers', and can end on a saddle.

    start: physical values by name, or a list of standard coordinates. By default, the mean.
    tolerance: how near u must be to the surface, and to the line of the normal. 1e-3 standard deviations by
        default, which gives β to about 1e-6.
    max_iterations: 100 by default.
    mu: a fixed penalty for "two-phase". By default it rises until the constraint holds.
    """
    check_problem(problem)
    check_choice("method", method, METHODS)
    if mu is not None and method != "two-phase":
        raise InputError("mu is the penalty of method='two-phase', and no other method uses it.")
    if start is None or isinstance(start, Mapping):
        u = problem.to_standard(start or {})
    else:
        u = problem._points(start).copy()
    if u.ndim != 1 or not np.isfinite(u).all():
        raise InputError(f"start must be one point with finite coordinates, not {start!r}.")
    tolerance = None if tolerance is None else positive("tolerance", tolerance)
    iterations = None if max_iterations is None else whole("max_iterations", max_iterations)
    mu = None if mu is None else positive("mu", mu)
    g, from_mean = LimitState(problem), start is None or not u.any()
    try:
        return search(g, u, method, from_mean=from_mean, tolerance=tolerance, iterations=iterations, mu=mu)
    except ConvergenceError as error:
        error.add_note("A search is local. rk.design_points tries other starts, and rk.assess needs none.")
        raise


def search(
    g: LimitState,
    u: Array,
    method: str = "auto",
    *,
    from_mean: bool = False,
    tolerance: float | None = None,
    iterations: int | None = None,
    mu: float | None = None,
    known: Sequence[FormResult] = (),
) -> FormResult:
    """`form`, on a counter that may be shared. A point among the `known` is returned without a new check."""
    history: list[Iterate] = []
    tolerance = tolerance or max(1e-3, (g.problem.step or 0) / 20)

    def converge(steps: Iterator[Iterate]) -> Iterate:
        for _ in range(3):
            point = run(steps, history, tolerance, SLACK if method == "auto" else 1, iterations or 100)
            # The normal must point to the origin's side. The mean usually tells which side that is, for free.
            if abs(point.beta) <= tolerance or from_mean and point.beta * history[0].g > 0:
                return point
            if not math.copysign(1, point.beta) * g(0 * u) < 0:
                return point
            if method != "auto":
                break
            steps = sqp(g, near_side(g, point))
        raise ConvergenceError("The search ended on the far side of a region, so a nearer point exists.")

    try:
        first = g.linearise(u)
        steps = {
            "auto": sqp(g, first),
            "hlrf": hlrf(g, first),
            "ihlrf": ihlrf(g, first),
            "hlrf-m": hlrf_m(g, first),
            "two-phase": two_phase(g, first, tolerance, mu),
            "adaptive": adaptive(g, first, tolerance),
            "adaptive-separate": adaptive_separate(g, first, tolerance),
        }[method]  # generators: only the chosen one ever runs
        point = converge(steps)
        for result in known:
            if math.dist(result.u, point.u) < SAME_POINT:
                return result
        unchecked = point.beta, point.alpha, None, None
        beta, alpha, is_minimum, bending = settle(g, point, converge) if method == "auto" else unchecked
    except ConvergenceError as failure:
        raise explained(failure, g, history + list(failure.history)) from None
    surrogate_calls = sum(point.phase == "surrogate" for point in history)
    return FormResult(
        g.problem, method, beta, alpha, tuple(history), g.calls, is_minimum, surrogate_calls, bending
    )
