"""Worked problems from public courses, each in the few lines that a student would write.

The expected values were computed apart from relkit, with NumPy and SciPy alone.
"""

import numpy as np
import pytest
from scipy import optimize

import relkit as rk

UNIT = rk.Normal(mean=0, std=1)


def test_return_period():
    """TU Delft's MUDE book: a 5 % chance in 25 years. Any yearly load will do."""
    yearly = rk.Gumbel(mean=100, std=15)
    level = rk.maximum_of(yearly, 25).fractile(0.95)
    assert 1 / (1 - yearly.cdf(level)) == pytest.approx(487.9, abs=0.05)


@pytest.mark.parametrize(("years", "mean", "pf"), [(1, 100, 3.81e-4), (50, 145.75, 1.80e-2)])
def test_lifetime_with_a_resistance_that_stays(years, mean, pf):
    """By quadrature."""
    load = rk.maximum_of(rk.Gumbel(mean=100, std=15), years)
    problem = rk.Problem({"R": rk.Lognormal(mean=200, std=20), "S": load}, "R - S")
    assert load.mean == pytest.approx(mean, abs=0.005)
    assert rk.sorm(problem).pf == pytest.approx(pf, rel=0.01)


def test_lifetime_with_independent_years():
    """A closed form: β = 4.7 a year."""
    assert rk.form(rk.Problem({"u": rk.maximum_of(UNIT, 50)}, "4.7 - u")).beta == pytest.approx(
        3.83, abs=0.005
    )


def test_load_combination():
    """Sørensen's example, in Pystra's tutorials: Turkstra's rule, with two loads renewed twice a year."""
    lasting = {"R": rk.Lognormal(mean=1, std=0.15), "G": rk.Normal(mean=1, std=0.1)}
    yearly = {"Q1": rk.Gumbel(mean=1, std=0.2), "Q2": rk.Gumbel(mean=1, std=0.4)}

    def sized(companion):
        variables = lasting | yearly | {companion: rk.maximum_of(yearly[companion], 1 / 2)}
        g = "z * R - 0.4 * G - 0.6 * Q1 - 0.3 * Q2"
        return rk.size_for(lambda z: rk.Problem(variables | {"z": z}, g), 4.3, (1, 5))

    one, two = sized("Q2"), sized("Q1")  # Q1 leads, then Q2
    first, second = (
        rk.partial_factors(s.result, fractiles={"R": 0.05, "Q1": 0.98, "Q2": 0.98}) for s in (one, two)
    )
    gammas = first.factors["G"], first.factors["Q1"], second.factors["Q2"]
    psis = second.design["Q1"] / first.design["Q1"], first.design["Q2"] / second.design["Q2"]
    assert max(one.value, two.value) == pytest.approx(3.049, abs=1e-3)
    assert gammas == pytest.approx((1.037, 1.069, 1.102), abs=1e-3)
    assert psis == pytest.approx((0.933, 0.904), abs=1e-3)


def test_calibration():
    """Köhler, NTNU: two products of factors, for beams of 50 spans."""
    F, G, Q = rk.Normal(mean=200, std=20), rk.Normal(mean=2, std=0.3), rk.Normal(mean=1e4, std=5e3)

    def beta(span, on_g, on_q):
        W = (on_g * G.mean * span**2 / 8 + on_q * Q.fractile(0.98) * span / 4) / F.fractile(0.05)
        variables = {"F": F, "G": G, "Q": Q, "W": W, "l": span}
        return rk.form(rk.Problem(variables, "W * F - G * l^2 / 8 - Q * l / 4")).beta

    spans = np.linspace(6000, 30000, 50)
    best = optimize.least_squares(
        lambda f: [beta(s, *f) - 4.7 for s in spans], [1.5, 1.5], diff_step=1e-4, ftol=1e-4
    )
    assert best.x == pytest.approx([1.568, 1.535], abs=5e-4)
    assert best.fun @ best.fun == pytest.approx(0.04378, abs=5e-6)


def test_fitting():
    """TU Delft's MUDE book: a Gumbel by moments, to counted values."""
    fitted = rk.Gumbel.fit(np.repeat([2, 3, 4, 5, 6, 7], [113, 132, 56, 22, 4, 2]), method="moments")
    assert fitted.parameters == pytest.approx({"location": 2.574, "scale": 0.7748}, rel=2e-4)


def test_updating_by_a_test():
    """Faber, ETH lecture notes: a strength scatters by 17.5 about a mean M that is itself uncertain."""

    def pf(M):
        return rk.form(rk.Problem({"M": M, "e": rk.Normal(mean=0, std=17.5)}, "M + e - 304.15")).pf

    variance = 1 / (1 / 10**2 + 1 / 17.5**2)
    updated = rk.Normal(mean=variance * (350 / 10**2 + 350 / 17.5**2), std=variance**0.5)
    assert pf(rk.Normal(mean=350, std=10)) == pytest.approx(1.146e-2, rel=5e-4)
    assert pf(updated) == pytest.approx(9.46e-3, rel=6e-4)


def test_proof_load_on_a_sister_bar():
    """After Faber: the bars' means are correlated 0.8, so their strengths share a covariance of 80."""
    strength = rk.Normal(mean=350, std=np.hypot(10, 17.5))
    rho = 0.8 * 10**2 / strength.std**2
    variables = {"sister": rk.truncated(strength, lower=340), "e": UNIT, "rho": rho, "s": strength.std}
    problem = rk.Problem(variables, "350 + rho * (sister - 350) + s * sqrt(1 - rho^2) * e - 304.15")
    assert rk.importance_sampling(problem, target_cov=0.003, seed=1).pf == pytest.approx(8.17e-3, rel=0.01)


def test_optimum():
    """Van Dantzig's dike, in TU Delft's MUDE book."""
    water = rk.Exponential(mean=1.96 + 0.33, std=0.33)
    best = optimize.minimize_scalar(lambda h: 40.1e6 * h + 24.2e9 * (1 - water.cdf(h)) / 0.015, bounds=(3, 9))
    assert best.x == pytest.approx(5.825, abs=5e-4)
    assert 1 - water.cdf(best.x) == pytest.approx(8.2e-6, abs=5e-8)
