"""The running mean of the samples' scores, and how far it can be trusted. It keeps sums, never samples."""

import math

import numpy as np
from scipy.special import betaincinv, stdtrit

from relkit._types import Array

UNSEEN = 3.7  # -ln 0.025: if none of n samples fails, pf is below this over n, with 97.5 % confidence


class Tally:
    """Scores of any size, as from importance sampling or subset simulation."""

    def __init__(self) -> None:
        self.samples = 0
        self.total = self.doubtful = 0.0  # Σy, and the part of it that comes from points where g is undefined
        self.unit = self.squares = self.fourths = 0.0  # Σ(y/unit)² and Σ(y/unit)⁴, which cannot underflow
        self.bound = 1.0  # what the sampler knows of pf if hardly any sample scores

    def add(self, samples: int, scores: Array, doubtful: float | np.integer) -> None:
        """Count more samples. Scores of 0 may be left out."""
        self.samples += samples
        self.total += float(scores.sum())
        self.doubtful += float(doubtful)
        if unit := max(self.unit, float(scores.max(initial=0))):
            squares, shrink = (scores / unit) ** 2, (self.unit / unit) ** 2
            self.squares = self.squares * shrink + float(squares.sum())
            self.fourths = self.fourths * shrink**2 + float((squares**2).sum())
            self.unit = unit

    @property
    def pf(self) -> float:
        return min(self.total / self.samples, 1.0) if self.samples else 0.0

    @property
    def cov(self) -> float:
        if not self.total:
            return math.inf
        return math.sqrt(max(self.squares * (self.unit / self.total) ** 2 - 1 / self.samples, 0))

    def interval(self) -> tuple[float, float]:
        """Student's interval for ln pf, with few degrees of freedom if a few large scores dominate."""
        if not self.total:
            return 0.0, self.bound
        if self.cov < 1e-6:  # equal scores: all that is known is that other scores are rare
            factor = 0.025 ** (-1 / self.samples)
        else:
            factor = math.exp(stdtrit(1 + self.squares**2 / self.fourths, 0.975) * self.cov)
        high = max(self.pf * factor, self.bound if self.cov > 0.6 else 0)  # two scores say little of the rest
        return self.pf / factor * max(1 - self.doubtful / self.total, 0), min(high, 1.0)


class Count(Tally):
    """Scores of 0 or 1, as from Monte Carlo."""

    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's exact interval, which holds for few failures, or none."""
        n, most, fewest = self.samples, self.total, self.total - self.doubtful
        low = betaincinv(fewest, n - fewest + 1, 0.025) if fewest else 0
        high = betaincinv(most + 1, n - most, 0.975) if most < n else 1
        return float(low), float(high)
