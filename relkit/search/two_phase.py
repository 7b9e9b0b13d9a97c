"""Luenberger's two-phase method, as Santos and Matioli apply it in *Desenvolvimento de algoritmos
matemáticos aplicados a confiabilidade estrutural*. It minimises q(u) = |u| + μ h(u)².

Departures from the printed text:
- The line search of step 4 is made from z, where step 5 uses it.
- h is g over the length of its gradient at the start, so that μ does not depend on the units of g.
- The paper gives no μ. It starts at 10, and grows tenfold each time the search settles off the surface.
- |u| has no gradient at the origin, so a start there is moved 0.1 away, along no line of symmetry.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from scipy.optimize import minimize_scalar

from relkit._types import Array
from relkit.errors import ConvergenceError
from relkit.model.limit_state import Iterate, LimitState
from relkit.search.stopping import gap, offset


def two_phase(g: LimitState, point: Iterate, tolerance: float, fixed_mu: float | None) -> Iterator[Iterate]:
    """Yield the start, then z (phase "feasibility") and the next u (phase "optimality") in turn."""
    scale, mu = point.slope, fixed_mu or 10.0
    if (start := off_the_origin(point.u)) is not point.u:
        point = g.linearise(start)
        scale = max(scale, point.slope / 2)  # in case g is flat at the origin
    yield point

    def q(u: Array, value: float) -> float:
        return math.hypot(*u) + mu * min(abs(value) / scale, 1e100) ** 2 if math.isfinite(value) else 1e300

    def grad_q(at: Iterate) -> Array:
        return at.u / (math.hypot(*at.u) or 1) + 2 * mu * at.g * at.gradient / scale**2

    while True:
        before, grad_h = point.u, point.gradient / scale
        d = -(grad_h @ grad_q(point)) / (2 * mu * (grad_h @ grad_h) ** 2)  # step 1: Newton, across the valley
        point = _line_search(g, q, point, d * grad_h, "feasibility")  # steps 2 and 3
        yield point
        point = _line_search(g, q, point, -grad_q(point), "optimality")  # steps 4 and 5: steepest descent
        yield point

        stalled = math.dist(point.u, before) < 1e-9
        if stalled or offset(point) < max(tolerance, 0 if fixed_mu else gap(point)) / 2:  # q is at its lowest
            if fixed_mu or mu > 1e30:
                raise ConvergenceError(
                    f"With μ = {mu:g} the search settled at |u| = {math.hypot(*point.u):.4f}, "
                    f"about {gap(point):.2g} short of the surface."
                )
            mu *= 10


def off_the_origin(u: Array) -> Array:
    """u itself, or for the origin a point close by, along no line of symmetry."""
    direction = np.cos(2.0 * np.arange(1, len(u) + 1))
    return u if math.hypot(*u) >= 1e-8 else 0.1 * direction / np.linalg.norm(direction)


def _line_search(
    g: LimitState, q: Callable[[Array, float], float], at: Iterate, d: Array, phase: str
) -> Iterate:
    value = cache(lambda t: g(at.u + t * d) if t else at.g)
    best = least_along(lambda t: q(at.u + t * d, value(t)))
    return g.linearise(at.u + best * d, value(best), phase)


def least_along(q: Callable[[float], float]) -> float:
    """The t at which q(t) is least, by Brent's method, trying the whole step t = 1 first."""
    tried: dict[float, float] = {}

    def along(t: float) -> float:
        if t not in tried:
            tried[t] = q(t)
        return tried[t]

    here, far = along(0.0), 1.0
    while far > 1e-12 and along(far) >= here:  # shorten until it goes downhill
        far /= 4
    if far > 1e-12:
        beyond = 4 * far
        while along(beyond) < along(far):  # lengthen until it goes uphill again
            far, beyond = beyond, 4 * beyond
        if along(beyond) > along(far):
            with np.errstate(all="ignore"):
                minimize_scalar(along, bracket=(0.0, far, beyond), tol=1e-4)
    return min(tried, key=along)
