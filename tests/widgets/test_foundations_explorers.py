"""The explorers of foundations: their numbers against independent values, and the lessons' claims."""

import numpy as np
import pytest
from scipy.stats import norm

from relkit import widgets


def test_margin():
    numbers = widgets.Margin(mean_r=200, std_r=20, mean_s=100, std_s=25).numbers
    assert numbers["pf"] == pytest.approx(norm.cdf(0, 100, np.hypot(20, 25)))


def test_two_spaces_with_correlated_normals():
    numbers = widgets.TwoSpaces(resistance="normal", load="normal", correlation=0.5, u1=1, u2=0).numbers
    assert numbers["β"] == pytest.approx(100 / np.sqrt(20**2 + 25**2 - 20 * 25), rel=1e-5)
    assert (numbers["R (kN)"], numbers["S (kN)"]) == pytest.approx((220, 112.5))


def test_rod_correlation():
    assert widgets.RodCorrelation().numbers["β"] == pytest.approx(3.167756, abs=1e-4)
