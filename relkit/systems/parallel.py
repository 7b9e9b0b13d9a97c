"""A parallel system fails only if all its parts do. Each is replaced by its plane where they fail together,
at the joint design point, which may be far from any part's own."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from relkit._types import Array
from relkit.display import Table, fixed
from relkit.errors import ConvergenceError, warn
from relkit.model.limit_state import Iterate, LimitState
from relkit.search.joint import corner, joint_point
from relkit.systems.multinormal import OUT_OF_REACH, any_set_fails
from relkit.systems.parts import Part, Parts
from relkit.systems.result import SystemResult

NO_SHEDDING = "The margins are taken as given: a part that fails sheds no load on to the others."
TOO_FAR = 6.0  # a surface this many standard deviations from the joint design point cuts off nothing
ON_SURFACE = 1e-3  # the searches' tolerance
APART = 0.5  # two searches that end farther apart than this have found different points


@dataclass(frozen=True, repr=False, eq=False)
class ParallelSystem(SystemResult):
    """`u` and `x` are the joint design point, or None if the parts never all fail. The `active` parts are
    those on whose surfaces it lies. `beta` comes from `pf`, and is larger than the point's `distance`."""

    u: Array | None
    x: dict[str, float] | None
    active: tuple[str, ...]

    @property
    def distance(self) -> float:
        """|u|"""
        return math.inf if self.u is None else math.hypot(*self.u)

    def _tables(self) -> list[Table]:
        tables = [self._parts_table("Parallel system"), self._answer_table("multinormal")]
        if self.x:
            title = f"Joint design point, at |u| = {fixed(self.distance)}"
            active = f"It lies on the limit states of: {', '.join(self.active) or 'no part'}."
            tables.append(Table(["variable", "x*"], self.x.items(), title, [active]))
        return tables


def parallel_system(parts: Mapping[Any, Part] | Iterable[Part]) -> ParallelSystem:
    """The probability that all the parts fail.

    parts: by name or as a list. Each is a Problem, a FORM result or a probability. Variables are matched by
        name, and two that share no part are independent.
    """
    whole = Parts(parts)
    betas, alphas = joint_planes(whole, whole.modes)
    multipliers, p = corner(betas, alphas), ndtr(-whole.betas)
    u, active = None, []
    if multipliers is not None:
        point = 0.0 - multipliers @ alphas
        u, gaps = point[: len(whole.names)], np.abs(betas + alphas @ point)
        active = [name for name, gap in zip(whole.modes, gaps, strict=True) if gap < ON_SURFACE]
    pf = min(any_set_fails([(betas, alphas)])[0], float(p.min()))  # all are no likelier to fail than one
    warn(whole.warnings)
    return ParallelSystem(
        modes=whole.modes,
        correlation=np.clip(alphas @ alphas.T, -1, 1),
        pf=pf,
        simple_bounds=(float(p.prod()) if (whole.correlation > -1e-6).all() else 0.0, float(p.min())),
        first_order=not whole.is_flat,
        calls=whole.calls,
        notes=(*whole.notes("the max of the margins"), NO_SHEDDING),
        warnings=tuple(whole.warnings),
        u=u,
        x=None if u is None else whole.to_physical(u),
        active=tuple(active),
    )


def joint_planes(whole: Parts, names: Collection[str]) -> tuple[Array, Array]:
    """The betas and alphas of these parts, where they fail together."""
    rows = [list(whole.modes).index(name) for name in names]
    betas, alphas = whole.betas[rows], whole.alphas[rows]
    curved = {row: name for row, name in enumerate(names) if name in whole.firsts}
    if whole.is_flat or len(curved) < 2:
        return betas, alphas  # each part's own plane is its plane at the joint design point too
    margins = [LimitState(whole.firsts[name].problem) for name in curved.values()]
    views, n = [whole.view(name) for name in curved.values()], len(whole.names)
    # A search is local, so start it where the parts' own planes meet, and also at the origin.
    guess = corner(betas[list(curved)], alphas[list(curved), :n])
    starts = [np.zeros(n)] + ([] if guess is None else [-guess @ alphas[list(curved), :n]])
    found, failure = [], None
    for start in starts:
        try:
            found.append(joint_point(margins, start, views).u)
        except ConvergenceError as error:
            failure = error
    if failure and not found:
        advice = "They may never fail together. rk.assess on the max of their margins needs no such point."
        message = f"For the parts {', '.join(curved.values())}: {failure} {advice}"
        raise ConvergenceError(message, failure.history, sum(g.calls for g in margins))
    u = min(found, key=lambda point: point @ point)
    if any(math.dist(u, other) > APART for other in found):
        whole.warnings.append(
            f"The parts {', '.join(curved.values())} fail together in more than one place, and pf counts "
            "only the nearest, so it may be too low. Use rk.assess on the max of their margins."
        )
    for row, g, view in zip(curved, margins, views, strict=True):
        if point := _on_surface(g, view @ u):
            betas[row], alphas[row, :n] = point.beta, point.alpha @ view
        else:
            betas[row] = -OUT_OF_REACH  # it counts as failed all round the point, which is the safe side
    whole.calls += sum(g.calls for g in margins)
    return betas, alphas


def _on_surface(g: LimitState, start: Array) -> Iterate | None:
    """Newton's steps to the surface of a part that has already failed, if that surface is near."""
    u = start
    for _ in range(10):
        try:
            point = g.linearise(u)
        except ConvergenceError:  # g is undefined there
            return None
        if not point.slope or math.dist(u, start) > TOO_FAR:
            return None
        if abs(point.g) < ON_SURFACE * point.slope:
            return point
        u = u - np.clip(point.g / point.slope, -2, 2) * point.alpha
    return None
