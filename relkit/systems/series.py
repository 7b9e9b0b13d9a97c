"""A series system fails if any of its modes does. Each mode is replaced by FORM's plane."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import ndtr, ndtri

from relkit._types import Array
from relkit.design.sensitivities import check_form, own_slopes
from relkit.display import Report, Table, fixed
from relkit.errors import InputError
from relkit.model.correlation import cholesky
from relkit.model.distributions import Distribution
from relkit.search.result import FormResult
from relkit.systems.multinormal import any_fails, both_fail


@dataclass(frozen=True, repr=False, eq=False)
class SeriesSystem(Report):
    """`pf` is the multinormal value. It and the bounds hold for the planes, not for the curved surfaces."""

    modes: dict[str, FormResult]
    correlation: Array
    simple_bounds: tuple[float, float]
    ditlevsen_bounds: tuple[float, float]
    pf: float

    @property
    def beta(self) -> float:
        """The generalised index, -Φ⁻¹(pf)."""
        return float(-ndtri(self.pf))

    def _tables(self) -> list[Table]:
        modes = [
            (name, fixed(mode.beta), f"{mode.pf:.3e}", *(fixed(rho, 3) for rho in row))
            for (name, mode), row in zip(self.modes.items(), self.correlation, strict=True)
        ]
        system = [
            ("simple bounds", "{:.3e} to {:.3e}".format(*self.simple_bounds)),
            ("Ditlevsen's bounds", "{:.3e} to {:.3e}".format(*self.ditlevsen_bounds)),
            ("multinormal", f"{self.pf:.3e} (β = {fixed(self.beta, 3)})"),
        ]
        header = ["mode", "β", "pf", *(f"ρ with {name}" for name in self.modes)]
        return [Table(header, modes, "Series system, to first order"), Table(["method", "pf"], system)]


def series_system(results: Mapping[str, FormResult] | Iterable[FormResult]) -> SeriesSystem:
    """Combine the FORM results of several modes (a list, or a dictionary by name), or of `design_points`.

    Variables are matched by name. Two that share no mode are taken to be independent.
    """
    if not isinstance(results, Iterable):
        raise InputError("Give the results of rk.form for the modes, as a list or as a dictionary by name.")
    named = results.items() if isinstance(results, Mapping) else enumerate(results, start=1)
    modes = {str(name): result for name, result in named}
    if not modes:
        raise InputError("A series system needs at least one mode.")
    for mode in modes.values():
        check_form(mode)
    for a, b in combinations(modes.values(), 2):
        if a.problem is b.problem and min(a.beta, b.beta) < 0 and not np.allclose(a.u, b.u, atol=0.01):
            raise InputError(
                "The origin fails, so these design points bound safe regions, and are no series system. "
                "Use rk.monte_carlo."
            )
    betas, alphas = np.array([mode.beta for mode in modes.values()]), _common_alphas(modes)
    correlation = np.clip(alphas @ alphas.T, -1, 1)
    order = np.argsort(betas, kind="stable")  # the likeliest mode first, which tends to narrow the bounds
    p = ndtr(-betas).tolist()
    lower = upper = 0.0
    for k, i in enumerate(order):
        joint = [both_fail(betas[i], betas[j], correlation[i, j]) for j in order[:k]]
        lower += max(p[i] - sum(joint), 0)
        upper += p[i] - max(joint, default=0)
    lower, upper = min(lower, 1.0), min(upper, 1.0)
    pf = min(max(any_fails(betas[order], alphas[order]), lower), upper)
    return SeriesSystem(modes, correlation, (max(p), min(sum(p), 1.0)), (lower, upper), pf)


def _common_alphas(modes: dict[str, FormResult]) -> Array:
    """Each mode's α as a row, in the standard space of all the variables together."""
    seen: dict[str, tuple[str, Distribution | float]] = {}
    for label, mode in modes.items():
        for name, variable in mode.problem.variables.items():
            other, known = seen.setdefault(name, (label, variable))
            if not _same(variable, known):
                raise InputError(
                    f"{name!r} differs between modes {other} ({known!r}) and {label} ({variable!r}). "
                    "Make them the same, or give them different names."
                )
    names = sorted(name for name, (_, variable) in seen.items() if isinstance(variable, Distribution))
    equivalent, w = np.full((len(names), len(names)), np.nan), np.zeros((len(modes), len(names)))
    for row, (label, mode) in zip(w, modes.items(), strict=True):
        own = np.searchsorted(names, mode.problem.names)
        block, rho_0 = np.ix_(own, own), mode.problem.equivalent_correlation
        for i, j in own[np.argwhere(np.abs(equivalent[block] - rho_0) > 1e-6)]:
            raise InputError(
                f"The correlation of {names[i]!r} and {names[j]!r} in mode {label} "
                "differs from that in an earlier mode."
            )
        equivalent[block], row[own] = rho_0, own_slopes(mode)
    what = "With 0 for variables that share no mode, the correlation matrix of all the modes"
    alphas = w @ cholesky(np.nan_to_num(equivalent), names, what)
    return alphas / np.linalg.norm(alphas, axis=1, keepdims=True)


def _same(a: Distribution | float, b: Distribution | float) -> bool:
    """Compare by fractiles, so that a std matches its cov, and a SciPy distribution matches ours."""
    if isinstance(a, Distribution) and isinstance(b, Distribution):
        x, y = (variable.to_physical(np.arange(-4, 5)) for variable in (a, b))
        return bool(np.allclose(x, y, rtol=1e-9, atol=1e-6 * (x[5] - x[3])))
    return isinstance(a, float) and isinstance(b, float) and math.isclose(a, b)
