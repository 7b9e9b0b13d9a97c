"""Problems of the kind that public courses set, each in the few lines that a student would write."""

import numpy as np
import pytest
from scipy.stats import norm

import relkit as rk

N = rk.Normal(mean=0, std=1)


def test_four_margins_in_parallel():
    """From DavidOWT/StructuralReliabilityCourse, which prints 2.087e-4 to first order."""
    u = {f"u{i}": N for i in range(1, 6)}
    parts = [rk.Problem(u, f"2.5 + cos({i} * pi / 4) / 4 - u{i} - u{i + 1}") for i in range(1, 5)]
    assert rk.parallel_system(parts).pf == pytest.approx(2.128e-4, rel=1e-3)


def test_a_corner():
    """In closed form."""
    found = rk.parallel_system([rk.Problem({"u1": N}, "2 - u1"), rk.Problem({"u2": N}, "1.5 - u2")])
    assert (found.distance, *found.u) == pytest.approx((2.5, 2, 1.5))
    assert found.pf == pytest.approx(1.520e-3, rel=1e-3)


def test_a_portal_with_three_mechanisms():
    """From DavidOWT/StructuralReliabilityCourse."""
    x = {f"Z{i}": rk.Lognormal(mean=60, std=6) for i in range(1, 6)}
    x |= {"H": rk.Gumbel(mean=20, std=6), "V": rk.Gumbel(mean=25, std=7.5)}
    margins = ["Z1 + Z2 + Z4 + Z5 - 5*H", "Z2 + 2*Z3 + Z4 - 5*V", "Z1 + 2*Z3 + 2*Z4 + Z5 - 5*H - 5*V"]
    sampled = rk.monte_carlo(rk.Problem(x, f"min({', '.join(margins)})"), samples=10**6, seed=1)
    assert sampled.pf == pytest.approx(2.02e-2, rel=0.02)
    found = rk.series_system([rk.Problem(x, g) for g in margins])
    assert found.first_order and found.pf == pytest.approx(2.02e-2, rel=0.1)


def test_two_correlated_sections():
    """From TU Delft's MUDE book."""
    x = {name: rk.Normal(mean=norm.isf(0.01), std=1) for name in ("M1", "M2")}
    sections = [rk.Problem(x, name, correlation=np.array([[1, 0.9], [0.9, 1]])) for name in x]
    assert rk.series_system(sections).pf == pytest.approx(1.458e-2, rel=1e-3)


def test_cut_sets_of_independent_parts():
    """From TU Delft's MUDE book."""
    assert rk.system([0.1] * 4, cut_sets=[[1, 4], [1, 2, 3]]).pf == pytest.approx(0.0109, rel=1e-12)
