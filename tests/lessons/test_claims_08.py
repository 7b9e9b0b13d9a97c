"""What lesson 08 works by hand, and its rules of thumb."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import relkit as rk
from relkit.cases.glass import STRENGTHS
from relkit.exercises import check

WEIBULL = rk.Weibull.fit(STRENGTHS)


def test_five_tests_by_hand():
    x, shares = np.array([159, 178, 206, 240, 273]), np.arange(1, 6) / 6
    assert set(x) <= set(np.round(STRENGTHS))
    assert shares == pytest.approx([0.167, 0.333, 0.500, 0.667, 0.833], abs=5e-4)
    assert stats.norm.ppf(shares) == pytest.approx([-0.97, -0.43, 0, 0.43, 0.97], abs=5e-3)
    assert (x.mean(), x.std(), x.std(ddof=1)) == pytest.approx((211.2, 41.2, 46.1), abs=0.05)
    multiples = stats.norm.ppf(0.95), np.sqrt(1 + 1 / 5), stats.t.ppf(0.95, 4)
    assert multiples == pytest.approx((1.645, 1.095, 2.132), abs=5e-4)
    assert pytest.approx((143, 104), abs=0.5) == (211.2 - 1.645 * 41.2, 211.2 - 46.1 * 1.095 * 2.132)


def test_two_kinds_of_batch_by_hand():
    batches = stats.weibull_min(WEIBULL.parameters["shape"], scale=[232, 160])
    assert batches.pdf(140) == pytest.approx([0.00289, 0.01041], abs=5e-6)
    assert batches.pdf(200) == pytest.approx([0.00705, 0.00391], abs=5e-6)
    products = np.round([0.8, 0.2] * batches.pdf(140), 5)
    assert (*products, products.sum()) == pytest.approx((0.00231, 0.00208, 0.00439), abs=5e-6)
    assert products / products.sum() == pytest.approx([0.53, 0.47], abs=5e-3)


def test_no_batch_on_the_grid_meets_the_target():
    best = stats.weibull_min(WEIBULL.parameters["shape"], scale=380)
    assert rk.form(rk.Problem({"R": best, "S": rk.Gumbel(mean=50, cov=0.15)}, "R - S")).beta < 4.2


def test_the_valley_of_cost_by_an_integral_over_the_strength():
    years, r = np.arange(1, 31), np.linspace(0, 450, 901)

    def cost(d, loss=2e6):
        yearly = rk.Gumbel(mean=50 * (20 / d) ** 2, cov=0.15).cdf(np.outer(1.01 - 0.01 * years, r))
        failed = integrate.simpson((1 - np.cumprod(yearly, axis=0)) * WEIBULL.pdf(r), x=r)
        return 400 * d + loss * np.diff(failed, prepend=0) @ 1.03**-years

    best = optimize.minimize_scalar(cost, bounds=(18, 45))
    dearer = optimize.minimize_scalar(cost, bounds=(18, 45), args=(20e6,))
    thick, thin = cost(best.x + 5) - best.fun, cost(best.x - 5) - best.fun
    assert (best.x, best.fun) == pytest.approx((26.4, 11686), rel=2e-3)
    assert thick == pytest.approx(1100, abs=100)
    assert 4 < thin / thick < 5
    assert dearer.x / best.x == pytest.approx(1.25, abs=0.01)
    assert check("8.7", dearer.x)


def test_the_proof_that_a_large_pane_would_need():
    shape, scale = WEIBULL.parameters["shape"], WEIBULL.parameters["scale"]
    large, stress = stats.weibull_min(shape, scale=scale / 10 ** (1 / shape)), rk.Gumbel(mean=50, cov=0.15)
    assert large.cdf(150) == pytest.approx(0.75, abs=0.03)
    for proof, passes in (140, False), (150, True):
        r = np.linspace(proof, 300, 901)
        standing = np.cumprod(stress.cdf(np.outer(1 - 0.01 * np.arange(30), r)), axis=0)
        before, after = integrate.simpson(standing[-2:] * large.pdf(r), x=r)
        assert (stats.norm.isf(1 - after / before) > 4.2) == passes
