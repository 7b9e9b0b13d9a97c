"""What lesson 06 works by hand, and its rules of thumb."""

import numpy as np
import pytest
from scipy.stats import norm

import relkit as rk
from relkit.systems.multinormal import both_fail


def test_the_bridge_by_hand():
    p, rho = norm.sf(4), 0.6**2
    assert (p, 20 * p) == pytest.approx((3.17 * 1e-5, 6.33 * 1e-4), rel=2e-3)
    assert (rho, 4 - rho * 4, np.sqrt(1 - rho**2)) == pytest.approx((0.36, 2.56, 0.933), abs=5e-4)
    assert (2.56 / 0.933, norm.sf(2.744)) == pytest.approx((2.744, 0.0030), abs=2e-4)
    low = p * norm.sf(2.744)
    assert (low, 2 * low) == pytest.approx((9.6e-8, 1.9e-7), rel=0.015)
    assert (20 * p - 190 * 1.9e-7, 20 * p - 19 * low) == pytest.approx((5.97 * 1e-4, 6.31 * 1e-4), rel=1.1e-3)
    assert 8 < 6.12e-4 / norm.sf(3.8) < 9


@pytest.mark.parametrize("beta", [1, 2, 4, 6])
def test_the_overlap_lies_between_the_hand_figure_and_twice_it(beta):
    rho = np.linspace(0.01, 0.99, 50)
    ratio = both_fail(beta, beta, rho) / (norm.sf(beta) * norm.sf(beta * (1 - rho) / np.sqrt(1 - rho**2)))
    assert (ratio > 1).all() and (ratio < 2).all()


@pytest.mark.parametrize("beta", [2, 2.5, 3.2])
def test_correlation_hardly_helps_a_series_system_below_a_half(beta):
    assert both_fail(beta, beta, 0.5) < 0.1 * 2 * norm.sf(beta)


def test_the_first_brittle_bar_takes_the_rest_about_half_the_time():
    bars = np.sort(np.random.default_rng(1).normal(100, 10, (10**5, 4)), axis=1)
    stages = bars * [4, 3, 2, 1]
    all_snap, first_snaps = (norm.sf(load, 200, 30).mean() for load in (stages.max(axis=1), stages[:, 0]))
    assert all_snap / first_snaps == pytest.approx(0.5, abs=0.1)
    assert (stages.argmax(axis=1) == 0).mean() > 0.98


def test_the_choices_of_hanger():
    def bridge(mean, std):
        load = rk.Normal(mean=200, std=30)
        parts = [
            rk.Problem({f"R{i}": rk.Normal(mean=mean, std=std), "S": load}, f"R{i} - S") for i in range(20)
        ]
        return rk.series_system(parts).beta

    assert max(bridge(400, 40 * np.sqrt(0.85)), bridge(428, 42.8)) < 3.8 < bridge(400, 20)
    assert np.hypot(0.5, 0.866) == pytest.approx(1, abs=1e-4)


def test_ten_brittle_bars():
    bars = np.sort(np.random.default_rng(1).normal(40, 4, (10**5, 10)), axis=1)
    strength = (bars * np.arange(10, 0, -1)).max(axis=1)
    assert norm.isf(norm.sf(strength, 200, 30).mean()) == pytest.approx(3.9, abs=0.05)
