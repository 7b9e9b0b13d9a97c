"""Random variables. Each knows its exact map x = F⁻¹(Φ(z)) from a standard normal z, and the way back.

The maps work with logarithms of probabilities, or with the nearer tail, because Φ(z) itself rounds to 1
at z = 8.3.
"""

import math
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from relkit._types import Array
from relkit.errors import InputError, warn
from relkit.model.fitting import checked_data, likeliest_gumbel, tail_warnings


class Distribution:
    """A random variable given by `mean`, and by `std` or `cov` (the standard deviation over |mean|).

    The values are checked on first use, so that `Problem` can say which variable is at fault.
    """

    discrete = False  # if it is, x(z) rises in steps, and has no slope for a search to follow
    _positive: ClassVar[bool] = False
    _parameter_names: ClassVar[tuple[str, str]] = ("mean", "std")

    def __init__(self, *, mean: float, std: float | None = None, cov: float | None = None) -> None:
        if (std is None) == (cov is None):
            raise InputError(f"{type(self).__name__} needs a mean and exactly one of std and cov.")
        self._given = {"mean": mean, "std": std} if cov is None else {"mean": mean, "cov": cov}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={value}' for key, value in self._given.items())})"

    @cached_property
    def _moments(self) -> tuple[float, float]:
        given: dict[str, Any] = self._given
        for key, value in given.items():
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"{key} must be a finite number, not {value!r}.")
            if value <= 0 and (key != "mean" or self._positive):
                raise InputError(f"the {key} of a {type(self).__name__} must be positive, not {value}.")
        if "cov" in given and given["mean"] == 0:
            raise InputError("a cov cannot describe a variable whose mean is 0. Give its std.")
        return float(given["mean"]), float(given.get("std") or given["cov"] * abs(given["mean"]))

    @property
    def mean(self) -> float:
        return self._moments[0]

    @property
    def std(self) -> float:
        return self._moments[1]

    @property
    def cov(self) -> float:
        return self.std / abs(self.mean) if self.mean else math.inf

    @cached_property
    def _parameters(self) -> tuple[float, float]:
        return self._from_moments(*self._moments)

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters of the distribution function by name, such as a Gumbel's location and scale."""
        return dict(zip(self._parameter_names, map(float, self._parameters), strict=True))

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        """The family's own two parameters, from the moments."""
        return mean, std

    @classmethod
    def fit(cls, data: ArrayLike, method: str = "likelihood") -> Self:
        """The member of this family that suits a list of measurements.

        method: "likelihood" makes the data as probable as they can be. "moments" matches their mean and
            variance (over n, not n - 1). Either way the fit is then taken as exact, which few data never are.
        """
        if not issubclass(cls, FAMILIES):
            raise InputError("Only a family can be fitted, as in rk.Gumbel.fit(data).")
        if method not in ("likelihood", "moments"):
            raise InputError(f"method must be one of 'likelihood', 'moments', not {method!r}.")
        x = checked_data(data, cls.__name__, cls._positive)
        law = cls._likeliest(x) if method == "likelihood" else stats.norm(x.mean(), x.std())
        fitted = cls(mean=float(law.mean()), std=float(law.std()))
        warn(tail_warnings(x, fitted.to_standard(x), cls.__name__))
        return fitted

    @staticmethod
    def _likeliest(x: Array) -> Any:
        """The SciPy distribution of this family under which the data x are most probable."""
        raise NotImplementedError

    def _scipy(self) -> Any:
        raise NotImplementedError

    @cached_property
    def _law(self) -> Any:
        return self._scipy()

    def pdf(self, x: ArrayLike) -> Array:
        """The probability density at x."""
        with np.errstate(over="ignore"):
            return self._law.pdf(x)

    def cdf(self, x: ArrayLike) -> Array:
        """The probability of a value of at most x."""
        with np.errstate(over="ignore"):
            return self._law.cdf(x)

    def fractile(self, p: ArrayLike) -> Array:
        """The value with a probability p below it. The 98 % fractile is `fractile(0.98)`."""
        chance = np.asarray(p)
        if chance.dtype.kind != "f" or not np.all((chance > 0) & (chance < 1)):
            raise InputError(f"A fractile's probability must lie between 0 and 1 (5 % is 0.05), not {p!r}.")
        return self.to_physical(special.ndtri(chance.astype(float)))

    def to_physical(self, z: ArrayLike) -> Array:
        """The value x with as much probability below it as a standard normal has below z."""
        with np.errstate(all="ignore"):
            return self._x(np.asarray(z, dtype=float))[()]

    def to_standard(self, x: ArrayLike) -> Array:
        """The inverse of `to_physical`. It is not finite where x is impossible."""
        with np.errstate(all="ignore"):
            return self._z(np.asarray(x, dtype=float))[()]

    def _x(self, z: Array) -> Array:
        return _by_tail(z, self._law.ppf, self._law.isf)

    def _z(self, x: Array) -> Array:
        below, above = self._law.cdf(x), self._law.sf(x)
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))


def _by_tail(z: Array, from_below: Any, from_above: Any) -> Array:
    """Invert the probability of whichever tail z lies in."""
    x, upper, tail = np.empty_like(z), z > 0, np.asarray(special.ndtr(-np.abs(z)))
    x[upper], x[~upper] = from_above(tail[upper]), from_below(tail[~upper])
    return x


def _log_log(z: Array) -> Array:
    """ln(-ln Φ(z)). Beyond z = 30 it equals ln Φ(-z) to every digit, and that form does not underflow."""
    t = np.log(-special.log_ndtr(z))
    return np.where(z > 30, special.log_ndtr(-z), t) if (z > 30).any() else t


def _log_log_inverse(t: Array) -> Array:
    return np.where(t < -40, -special.ndtri_exp(t), special.ndtri_exp(-np.exp(t)))


class Normal(Distribution):
    """The normal distribution: x = μ + σz."""

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.norm(x.mean(), x.std())

    def _scipy(self) -> Any:
        return stats.norm(*self._moments)

    def _x(self, z: Array) -> Array:
        mean, std = self._moments
        return mean + std * z

    def _z(self, x: Array) -> Array:
        return (x - self.mean) / self.std


class Lognormal(Distribution):
    """A positive variable whose logarithm is normal: x = exp(λ + ξz). The moments given are those of x."""

    _positive = True
    _parameter_names = ("lambda", "xi")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        xi = math.sqrt(math.log1p((std / mean) ** 2))
        return math.log(mean) - xi**2 / 2, xi

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.lognorm(*stats.lognorm.fit(x, floc=0))

    def _scipy(self) -> Any:
        lam, xi = self._parameters
        return stats.lognorm(xi, scale=math.exp(lam))

    def _x(self, z: Array) -> Array:
        lam, xi = self._parameters
        return np.exp(lam + xi * z)

    def _z(self, x: Array) -> Array:
        lam, xi = self._parameters
        return (np.log(x) - lam) / xi


class Gumbel(Distribution):
    """The distribution of largest values, type I: F(x) = exp(-exp(-(x - location) / scale))."""

    _parameter_names = ("location", "scale")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        scale = std * math.sqrt(6) / math.pi
        return mean - np.euler_gamma * scale, scale

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.gumbel_r(*likeliest_gumbel(x))

    def _scipy(self) -> Any:
        return stats.gumbel_r(*self._parameters)

    def _x(self, z: Array) -> Array:
        location, scale = self._parameters
        return location - scale * _log_log(z)

    def _z(self, x: Array) -> Array:
        location, scale = self._parameters
        return _log_log_inverse((location - x) / scale)


def _power_with(cov: float, bracket: tuple[float, float], family: str) -> float:
    """The r for which Eʳ has this cov, where E is exponential. Its moments are Γ(1 + r) and Γ(1 + 2r)."""
    if not 1e-5 <= cov <= 1e3:
        raise InputError(f"the cov of a {family} must lie between 1e-5 and 1000, not {cov:g}.")

    def misfit(r: float) -> float:
        return special.gammaln(1 + 2 * r) - 2 * special.gammaln(1 + r) - math.log1p(cov**2)

    return optimize.brentq(misfit, *bracket, xtol=1e-15)


class Weibull(Distribution):
    """The two-parameter distribution of smallest values: F(x) = 1 - exp(-(x / scale)^shape)."""

    _positive = True
    _parameter_names = ("shape", "scale")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        r = _power_with(std / mean, (1e-6, 20), "Weibull")
        return 1 / r, mean / math.gamma(1 + r)

    @staticmethod
    def _likeliest(x: Array) -> Any:
        location, scale = likeliest_gumbel(-np.log(x))  # -ln x is a Gumbel variable
        return stats.weibull_min(1 / scale, scale=math.exp(-location))

    def _scipy(self) -> Any:
        shape, scale = self._parameters
        return stats.weibull_min(shape, scale=scale)

    def _x(self, z: Array) -> Array:
        shape, scale = self._parameters
        return scale * np.exp(_log_log(-z) / shape)

    def _z(self, x: Array) -> Array:
        shape, scale = self._parameters
        return -_log_log_inverse(shape * np.log(x / scale))


class Frechet(Distribution):
    """The distribution of largest values, type II: F(x) = exp(-(x / scale)^-shape). Its tail is heavy."""

    _positive = True
    _parameter_names = ("shape", "scale")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        r = _power_with(std / mean, (-0.5 + 1e-9, -1e-6), "Frechet")
        return -1 / r, mean / math.gamma(1 + r)

    @staticmethod
    def _likeliest(x: Array) -> Any:
        location, scale = likeliest_gumbel(np.log(x))  # ln x is a Gumbel variable
        if scale >= 0.5:
            raise InputError(
                f"The likeliest Frechet has a shape of {1 / scale:.3g}, and so no finite standard deviation. "
                f"Use scipy.stats.invweibull({1 / scale:.4g}, scale={math.exp(location):.4g}) in its place."
            )
        return stats.invweibull(1 / scale, scale=math.exp(location))

    def _scipy(self) -> Any:
        shape, scale = self._parameters
        return stats.invweibull(shape, scale=scale)

    def _x(self, z: Array) -> Array:
        shape, scale = self._parameters
        return scale * np.exp(-_log_log(z) / shape)

    def _z(self, x: Array) -> Array:
        shape, scale = self._parameters
        return _log_log_inverse(-shape * np.log(x / scale))


class Gamma(Distribution):
    """The gamma distribution, with shape 1 / cov²."""

    _positive = True
    _parameter_names = ("shape", "scale")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        return (mean / std) ** 2, std**2 / mean

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.gamma(*stats.gamma.fit(x, floc=0))

    def _scipy(self) -> Any:
        shape, scale = self._parameters
        return stats.gamma(shape, scale=scale)


class Uniform(Distribution):
    """Every value within √3 standard deviations of the mean is as likely as any other."""

    _parameter_names = ("lower", "upper")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        return mean - math.sqrt(3) * std, mean + math.sqrt(3) * std

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.uniform(x.min(), np.ptp(x))

    def _scipy(self) -> Any:
        lower, upper = self._parameters
        return stats.uniform(lower, upper - lower)

    def _x(self, z: Array) -> Array:
        lower, upper = self._parameters
        return lower + (upper - lower) * special.ndtr(z)


class Exponential(Distribution):
    """The shifted exponential distribution. It starts at mean - std."""

    _parameter_names = ("location", "scale")

    def _from_moments(self, mean: float, std: float) -> tuple[float, float]:
        return mean - std, std

    @staticmethod
    def _likeliest(x: Array) -> Any:
        return stats.expon(x.min(), x.mean() - x.min())

    def _scipy(self) -> Any:
        return stats.expon(*self._parameters)

    def _x(self, z: Array) -> Array:
        return self.mean - self.std - self.std * special.log_ndtr(-z)

    def _z(self, x: Array) -> Array:
        return -special.ndtri_exp((self.mean - self.std - x) / self.std)


FAMILIES = (Normal, Lognormal, Gumbel, Weibull, Gamma, Uniform, Exponential, Frechet)
