"""What lesson 07 works by hand, and its rules of thumb."""

import numpy as np
import pytest
from scipy.stats import norm

import relkit as rk
from relkit.exercises import check

SNOW, WEIGHT = rk.Gumbel(mean=40, std=12), rk.Normal(mean=30, cov=0.1)


def roof(mean, cov=0.1, years=50):
    variables = {"R": rk.Lognormal(mean=mean, cov=cov), "G": WEIGHT, "Q": rk.maximum_of(SNOW, years)}
    return rk.Problem(variables, "R - G - Q")


def test_the_examples_worked_by_hand():
    assert (6**0.5 / np.pi, np.euler_gamma) == pytest.approx((0.7797, 0.5772), abs=5e-5)
    assert -np.log(-np.log(0.98)) == pytest.approx(3.902, abs=5e-4)
    assert pytest.approx(2.66) == 0.7 * 3.8
    assert 1.35 * 30 + 1.5 * SNOW.fractile(0.98) == pytest.approx(147.2, abs=0.05)
    assert rk.Lognormal(mean=192, cov=0.1).fractile(0.05) == pytest.approx(162.1, abs=0.05)


def test_a_level_is_met_within_its_return_period_nearly_two_times_in_three():
    periods = np.geomspace(10, 1e6)
    assert 1 - (1 - 1 / periods) ** periods == pytest.approx(0.645, abs=0.015)


@pytest.mark.parametrize("cov", [0.02, 0.1, 0.4])
@pytest.mark.parametrize("years", [2, 50])
def test_many_years_lie_between_one_year_and_independent_years(cov, years):
    one, many = (rk.sorm(roof(192, cov, n)).pf for n in (1, years))
    assert one < many < 1.001 * years * one


@pytest.mark.parametrize(("cov", "beta"), [(0.1, 3.8), (0.03, 3.2)])
def test_the_fixed_alphas_suit_our_roof_and_fail_a_well_known_resistance(cov, beta):
    loads = WEIGHT.fractile(norm.cdf(0.4 * 0.7 * 3.8)) + rk.maximum_of(SNOW, 50).fractile(norm.cdf(0.7 * 3.8))
    mean = loads / rk.Lognormal(mean=1, cov=cov).fractile(norm.cdf(-0.8 * 3.8))
    assert rk.form(roof(mean, cov)).beta == pytest.approx(beta, abs=0.07)


def test_the_answer():
    pf = rk.form(roof(192)).pf
    assert (1 / pf, pf / norm.cdf(-3.8)) == pytest.approx((2800, 5), rel=0.02)
    assert "does not make it" in check("7.8", rk.size_for(roof, 4.3, (150, 300)).value).message
