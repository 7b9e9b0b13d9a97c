"""Partial safety factors: the ratios that carry characteristic values to the design point."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from relkit.design.sensitivities import check_form, own_slopes
from relkit.display import Report, Table, fixed, warning_lines
from relkit.errors import InputError
from relkit.model.checks import check_choice
from relkit.search.result import FormResult


@dataclass(frozen=True, repr=False, eq=False)
class PartialFactors(Report):
    """For each random variable by name: its role ("resistance", "load" or "unused"), xk, x* and factor γ."""

    form: FormResult
    roles: dict[str, str]
    characteristic: dict[str, float]
    design: dict[str, float]
    factors: dict[str, float | None]

    def _tables(self) -> list[Table]:
        rows = [
            (name, self.roles[name], self.characteristic[name], self.design[name], gamma and fixed(gamma, 3))
            for name, gamma in self.factors.items()
        ]
        notes = warning_lines(self.form.warnings)
        notes.append("A resistance is divided by its factor, and a load is multiplied by it.")
        if None in self.factors.values():
            notes.append(
                "There is no factor for a variable that plays no part at this design point, "
                "or unless both values have the same sign."
            )
        title = f"Partial factors at β = {fixed(self.form.beta)}"
        return [Table(["variable", "role", "characteristic", "design value", "factor"], rows, title, notes)]


def partial_factors(first: FormResult, *, fractiles: Mapping[str, float] | None = None) -> PartialFactors:
    """γ = xk / x* for a resistance, and γ = x* / xk for a load.

    A variable is a resistance if g rises with its size at the design point, and a load if g falls.

    fractiles: by name, the probability of a value below the characteristic one, as in {"R": 0.05, "S": 0.98}.
        The characteristic value xk of any other variable is its mean.
    """
    check_form(first)
    fractiles = {} if fractiles is None else fractiles
    if not isinstance(fractiles, Mapping):
        raise InputError(f'Give the fractiles by name, as in {{"R": 0.05}}, not as {fractiles!r}.')
    for name, p in fractiles.items():
        check_choice("The name of a fractile", name, first.problem.names)
        if not isinstance(p, Real) or not 0 < float(p) < 1:
            raise InputError(f"The fractile of {name!r} must lie between 0 and 1 (5 % is 0.05), not {p!r}.")

    # α has had a last Newton step, whose rounding can give a correlated, unused variable a trace of slope.
    measured = own_slopes(replace(first, alpha=first.history[-1].alpha))
    slopes = own_slopes(first) * (measured != 0) * np.isin(first.problem.names, first.problem._used)
    x = first.x
    roles, characteristic, factors = {}, {}, {}
    for (name, variable), w in zip(first.problem._marginals.items(), slopes, strict=True):
        xk = float(variable.fractile(fractiles[name])) if name in fractiles else variable.mean
        if not math.isfinite(xk):
            raise InputError(f"Variable {name!r} has no finite mean. Give it a fractile.")
        resists = (w > 0) == (xk >= 0)  # a negative variable grows in size downwards
        roles[name] = "unused" if w == 0 else "resistance" if resists else "load"
        characteristic[name] = xk
        factors[name] = (xk / x[name] if resists else x[name] / xk) if w and xk * x[name] > 0 else None
    return PartialFactors(first, roles, characteristic, {name: x[name] for name in roles}, factors)
