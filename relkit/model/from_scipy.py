"""SciPy's distributions as variables: classic or new, continuous or discrete."""

import warnings
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import special, stats

from relkit._types import Array
from relkit.errors import InputError
from relkit.model.distributions import Distribution

TRUSTED = 5.0  # beyond this |z|, some of SciPy's quantile functions return nonsense, so each value is checked
MISMATCH = 0.01  # in z. A smaller one is put down to rounding.


class FromSciPy(Distribution):
    """A SciPy distribution, of the classic kind (`stats.beta(2, 3)`) or the new one (`stats.Normal()`)."""

    def __init__(self, law: Any) -> None:
        if hasattr(law, "iccdf"):
            # SciPy does not export this base class, and `pmf` recurses for ever in a transformed variable.
            self.discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(law).__mro__)
            self._name, std = " ".join(str(law).split()), law.standard_deviation
            inverses = {"sf": law.ccdf, "ppf": law.icdf, "isf": law.iccdf}
        else:
            self.discrete = isinstance(law.dist, stats.rv_discrete)
            self._name, std = law.dist.name, law.std
            inverses = {"sf": law.sf, "ppf": law.ppf, "isf": law.isf}
        self._law = SimpleNamespace(pdf=law.pmf if self.discrete else law.pdf, cdf=law.cdf, **inverses)
        self._median, self._support = self._law.ppf(0.5), law.support()
        if np.ndim(self._median) or not np.isfinite(self._median):
            raise InputError("the SciPy distribution has parameters that are invalid, or are arrays.")
        self._moments = self._parameters = float(law.mean()), float(std())

    def __repr__(self) -> str:
        return f"SciPy {self._name}"

    def _z(self, x: Array) -> Array:
        if self.discrete:  # the middle of the step that belongs to x
            step = self._law.pdf(x)
            return np.where(step > 0, special.ndtri(self._law.cdf(x) - step / 2), np.nan)
        return super()._z(x)

    def _x(self, z: Array) -> Array:
        if self.discrete:  # at a probability of exactly 0 or 1, SciPy leaves the possible values
            return np.asarray(self._law.ppf(np.clip(special.ndtr(z), 1e-300, 1 - 1e-15)), dtype=float)
        far = np.abs(z) > TRUSTED
        if not far.any():
            return super()._x(z)
        x = np.empty_like(z)
        x[~far] = super()._x(z[~far])
        with warnings.catch_warnings(action="ignore"):
            x[far] = self._far_x(z[far])
        return x

    def _far_x(self, z: Array) -> Array:
        """SciPy's quantile where the distribution function confirms it, and a bisection elsewhere."""
        try:
            x = super()._x(z)
        except (ArithmeticError, RuntimeError, ValueError):
            x = np.full_like(z, np.nan)
        wrong = ~(np.abs(self._z(x) - z) < MISMATCH)
        if wrong.any():
            x[wrong] = self._bisect(z[wrong])
        return x

    def _bisect(self, z: Array) -> Array:
        """Solve z(x) = z for the logarithm of x's distance from the median. NaN if SciPy cannot tell."""
        side, spread = np.sign(z), self._law.ppf(0.75) - self._law.ppf(0.25)
        t, step = np.zeros_like(z), 16.0
        while step > 1e-15:
            x = np.clip(self._median + side * spread * np.exp(t), *self._support)
            t += np.where(side * self._z(x) < side * z, step, -step)
            step /= 2
        bounded = np.isfinite(np.where(z > 0, self._support[1], self._support[0]))
        return np.where(bounded | (np.abs(self._z(x) - z) < MISMATCH), x, np.nan)
