"""The Nataf map between standard space u and physical space x.

u (independent standard normals)  →  z = Lu (correlated standard normals)  →  xᵢ = Fᵢ⁻¹(Φ(zᵢ))

The second arrow bends each axis, which weakens a correlation. So z needs an *equivalent* correlation ρ₀
to give x the ρ that was asked for, and L is the Cholesky factor of the matrix of ρ₀.
"""

import math
from collections.abc import Mapping

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from scipy import optimize, special

from relkit._types import Array
from relkit.errors import InputError
from relkit.model.correlation import cholesky
from relkit.model.distributions import Distribution
from relkit.model.quadrature import quadrature

TERMS = 64  # of a Hermite series. What is left out of a correlation is less than ρ₀ to this power.


class Nataf:
    """The map for given marginals and physical correlation. The last axis of an array runs over variables."""

    def __init__(self, marginals: Mapping[str, Distribution], correlation: Array) -> None:
        names = list(marginals)
        self.marginals = list(marginals.values())
        self.equivalent = np.eye(len(names))
        pairs = np.argwhere(np.triu(correlation, 1))
        series = {i: _hermite_series(names[i], self.marginals[i]) for i in set(pairs.flat)}
        for i, j in pairs:
            rho_0 = _equivalent(correlation[i, j], series[i] * series[j], f"{names[i]!r} and {names[j]!r}")
            self.equivalent[i, j] = self.equivalent[j, i] = rho_0
        self.correlated = len(pairs) > 0
        self.lower = cholesky(self.equivalent, names, "The equivalent (Nataf) correlation matrix")

    def columns(self, u: Array) -> list[Array]:
        """The physical values of the points in the rows of u: one array for each variable."""
        z = self.lower @ u.T if self.correlated else u.T
        return [marginal._x(row) for marginal, row in zip(self.marginals, z, strict=True)]

    def to_standard(self, x: Array) -> Array:
        """The standard coordinates of the points in the rows of x."""
        z = np.array([marginal.to_standard(row) for marginal, row in zip(self.marginals, x.T, strict=True)])
        return (np.linalg.solve(self.lower, z) if self.correlated else z).T


def _hermite_series(name: str, marginal: Distribution) -> Array:
    """The coefficients a₁, a₂, ... of (x - μ)/σ = Σ aₖ Heₖ(z)/√k!, by quadrature."""
    if marginal.discrete:
        raise InputError(
            f"Variable {name!r} is discrete, and cannot be given a correlation. Leave it independent, "
            "or compute it in g from a continuous variable that has the correlation."
        )
    if not math.isfinite(marginal.std):
        raise InputError(f"Variable {name!r} has no finite standard deviation, so it has no correlation.")
    z, weights, x = quadrature(marginal)
    projections = (weights * (x - marginal.mean) / marginal.std) @ hermite_e.hermevander(z, TERMS)
    return (projections / np.sqrt(special.factorial(np.arange(TERMS + 1))))[1:]


def _equivalent(rho: float, products: Array, pair: str) -> float:
    """Solve ρ = E[x̂ᵢ x̂ⱼ] for ρ₀. By Mehler's formula that double integral is Σ aₖ bₖ ρ₀ᵏ."""

    def physical(rho_0: float) -> float:
        return rho_0 * float(polynomial.polyval(rho_0, products))

    lowest, highest = physical(-1.0), physical(1.0)
    if not lowest < rho < highest:
        raise InputError(
            f"The distributions of {pair} cannot have a correlation of {rho:g}. "
            f"The reachable range is {lowest:.4f} to {highest:.4f}."
        )
    return optimize.brentq(lambda rho_0: physical(rho_0) - rho, -1, 1, xtol=1e-14)
