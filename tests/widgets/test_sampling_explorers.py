"""The explorers of sampling: their numbers against independent values, and the lessons' claims."""

import numpy as np
import pytest
from scipy.stats import norm

from relkit import widgets


def test_falling_samples():
    explorer = widgets.FallingSamples(samples=4)
    cov = explorer.numbers["CoV"]
    assert explorer.numbers["estimate"] == pytest.approx(norm.cdf(-2), rel=3 * cov)
    explorer.double()
    explorer.double()
    assert explorer.numbers["CoV"] == pytest.approx(cov / 2, rel=1e-3)
    explorer.set(samples=3, beta=4)
    assert explorer.numbers["failures"] == 0


def test_a_cloud_on_one_of_two_design_points_is_confidently_half_right():
    explorer = widgets.SamplingCloud(u1=2.1, u2=2.8)
    numbers = explorer.numbers
    assert numbers["estimate"] == pytest.approx(norm.cdf(-3.5), rel=0.15)
    assert numbers["CoV"] < np.sqrt(1 / (10**6 * norm.cdf(-3.5))) * 1.1  # as good as a million plain samples
    explorer.set(surface="two design points")
    assert explorer.numbers["estimate"] == numbers["estimate"]
    assert explorer.numbers["true pf"] == 2 * numbers["true pf"]
