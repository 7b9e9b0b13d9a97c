"""A series system fails if any of its parts does. Each part is replaced by FORM's plane."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import ndtr

from relkit._types import Array
from relkit.display import Table
from relkit.errors import InputError, warn
from relkit.systems.multinormal import any_fails, both_fail
from relkit.systems.parts import Part, Parts
from relkit.systems.result import SystemResult


@dataclass(frozen=True, repr=False, eq=False)
class SeriesSystem(SystemResult):
    """`pf` is the multinormal value. It and the bounds hold for the planes, not for curved surfaces."""

    ditlevsen_bounds: tuple[float, float]

    def _tables(self) -> list[Table]:
        ditlevsen = "Ditlevsen's bounds", self.ditlevsen_bounds
        return [self._parts_table("Series system"), self._answer_table("multinormal", ditlevsen)]


def series_system(results: Mapping[Any, Part] | Iterable[Part]) -> SeriesSystem:
    """The probability that any part fails.

    results: the parts, by name or as a list, such as that of `design_points`. Each is a Problem, a FORM
        result or a probability. Variables are matched by name, and two that share no part are independent.
    """
    parts = Parts(results)
    for a, b in combinations(parts.firsts.values(), 2):
        if a.problem is b.problem and min(a.beta, b.beta) < 0 and not np.allclose(a.u, b.u, atol=0.01):
            raise InputError(
                "The origin fails, so these design points bound safe regions, and are no series system. "
                "Use rk.monte_carlo."
            )
    order = np.argsort(parts.betas, kind="stable")  # the likeliest first, which tends to narrow the bounds
    betas, p = parts.betas[order], ndtr(-parts.betas)
    lower, upper = ditlevsen(betas, parts.correlation[np.ix_(order, order)])
    warn(parts.warnings)
    return SeriesSystem(
        modes=parts.modes,
        correlation=parts.correlation,
        pf=min(max(any_fails(betas, parts.alphas[order]), lower), upper),
        simple_bounds=(float(p.max()), min(float(p.sum()), 1.0)),
        first_order=not parts.is_flat,
        calls=parts.calls,
        notes=parts.notes("the min of the margins"),
        warnings=tuple(parts.warnings),
        ditlevsen_bounds=(lower, upper),
    )


def ditlevsen(betas: Array, correlation: Array) -> tuple[float, float]:
    """Each part adds its own probability, less its overlap with those before it. That overlap is at most
    the sum of the overlaps in pairs, and at least the largest of them."""
    lower = upper = 0.0
    for i, p in enumerate(ndtr(-betas)):
        pairs = both_fail(betas[i], betas[:i], correlation[i, :i])
        lower += max(p - pairs.sum(), 0)
        upper += p - pairs.max(initial=0)
    return float(min(lower, 1)), float(min(upper, 1))
