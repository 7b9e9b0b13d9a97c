"""Probabilities of half-spaces in standard space. None is found as 1 - p, so small ones keep their digits."""

import math

import numpy as np
from scipy import integrate, linalg
from scipy.special import ndtr, ndtri
from scipy.stats import qmc

from relkit._types import Array


def both_fail(beta_1: float, beta_2: float, rho: float) -> float:
    """Φ₂(-β₁, -β₂; ρ): its value at ρ = 0, plus the integral of its derivative by θ = arcsin ρ."""

    def density(theta: float) -> float:
        across = (beta_1 - beta_2 * math.sin(theta)) / math.cos(theta)
        return math.exp(-(across**2 + beta_2**2) / 2) / (2 * math.pi)

    p_1, p_2 = ndtr(-beta_1), ndtr(-beta_2)
    gain = integrate.quad(density, 0, math.asin(rho), epsabs=0, epsrel=1e-10, full_output=True)[0]
    return float(np.clip(p_1 * p_2 + gain, 0, min(p_1, p_2)))


def any_fails(betas: Array, alphas: Array) -> float:
    """P(βᵢ + αᵢ·u ≤ 0 for some i), as the sum over i of P(mode i fails, and those before it hold)."""
    points = qmc.Sobol(min(alphas.shape), rng=0).random_base2(14)  # always the same points
    return sum(
        _all_below(np.vstack([alphas[i], -alphas[:i]]), np.append(-betas[i], betas[:i]), points)
        for i in range(len(betas))
    )


def _all_below(normals: Array, limits: Array, points: Array) -> float:
    """P(normals @ u ≤ limits) by Genz's separation of variables. The first row should be the unlikely one.

    In rotated axes v the normals form a triangle, so each row bounds one vₖ, given the earlier ones. Draw
    each vₖ within its bounds, and multiply the intervals' probabilities. Dependent rows bound the same vₖ.
    """
    scale = np.append(2.0, np.ones(len(limits) - 1))  # the longest row becomes the first axis
    triangle, order = linalg.qr(normals.T * scale, mode="r", pivoting=True)
    rows, limits = (triangle / scale[order]).T, limits[order]
    rows[:, 0] *= np.sign(rows[0, 0])  # so that the unlikely side is the lower tail, where Φ is accurate
    last = np.array([np.flatnonzero(np.abs(row) > 1e-6)[-1] for row in rows])
    v, probability = np.zeros((last.max() + 1, len(points))), np.ones(len(points))
    for k in range(len(v)):
        own, slopes = last == k, rows[last == k, k]
        bounds = (limits[own, None] - rows[own, :k] @ v[:k]) / slopes[:, None]
        below = ndtr(bounds[slopes < 0].max(axis=0, initial=-np.inf))
        above = ndtr(bounds[slopes > 0].min(axis=0, initial=np.inf))
        probability *= np.maximum(above - below, 0)
        v[k] = np.clip(ndtri(below + points[:, k] * (above - below)), -40, 40)
    return float(probability.mean())
