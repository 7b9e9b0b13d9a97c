"""A density h to sample from in place of the standard normal φ: a mixture of normal clouds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relkit._types import Array


@dataclass(frozen=True, eq=False)
class Cloud:
    """A normal density. Its standard deviation is `stds` along the rows of `axes`, and `std` across them."""

    share: float
    centre: Array
    std: float = 1.0
    axes: Array | None = None
    stds: Array | None = None

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        z = rng.standard_normal((count, len(self.centre)))
        u = self.centre + self.std * z
        if self.axes is not None and self.stds is not None:
            u += (z @ self.axes.T * (self.stds - self.std)) @ self.axes
        return u

    def log_density(self, u: Array, squares: Array) -> Array:
        """At the rows of u, whose squared lengths are given, and without the factor of (2π)^(-n/2)."""
        c = self.centre
        log = -(squares - 2 * (u @ c) + c @ c) / (2 * self.std**2) - len(c) * math.log(self.std)
        if self.axes is not None and self.stds is not None:
            along = u @ self.axes.T - self.axes @ c
            log -= along**2 @ (self.stds**-2 - self.std**-2) / 2 + np.log(self.stds / self.std).sum()
        return log


class Mixture:
    """h = Σ shareₖ cloudₖ"""

    def __init__(self, clouds: Sequence[Cloud]) -> None:
        self.clouds = [cloud for cloud in clouds if cloud.share > 0]
        self.shares = np.array([cloud.share for cloud in self.clouds], dtype=float)
        self.shares /= self.shares.sum()

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        # Not `multinomial`: between equal shares its draws flip with rounding, and so with the machine.
        chosen = rng.choice(len(self.shares), count, p=self.shares).astype(np.intp)  # 32 bits in a browser
        counts = np.bincount(chosen, minlength=len(self.shares))
        return np.vstack([cloud.draw(k, rng) for cloud, k in zip(self.clouds, counts, strict=True) if k])

    def weights(self, u: Array) -> Array:
        """φ(u) / h(u)"""
        squares = (u**2).sum(axis=1)
        logs = np.array([cloud.log_density(u, squares) for cloud in self.clouds]) + squares / 2
        top = logs.max(axis=0)
        return np.exp(-top) / (self.shares @ np.exp(logs - top))
