import numpy as np
import pytest
from scipy import stats

from relkit import widgets
from relkit.widgets.explorers.systems.bundle import betas


def test_two_margins_from_opposite_to_alike():
    explorer, p = widgets.TwoMargins(), stats.norm.sf(2)
    for angle, both in [(180, 0), (90, p**2), (0, p)]:
        explorer.set(angle2=angle)
        assert explorer.numbers["parallel: both fail"] == pytest.approx(both, abs=1e-12)
        assert explorer.numbers["series: either fails"] == pytest.approx(2 * p - both)
    explorer.set(angle2=-50, beta2=1.2)
    rho = np.cos(np.radians(50))
    exact = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([-2, -1.2])
    assert explorer.numbers["parallel: both fail"] == pytest.approx(exact, rel=1e-3)
    explorer.play()
    assert explorer.numbers["ρ"] == 1


@pytest.mark.parametrize(("bars", "cov", "rho"), [(4, 0.1, 0), (10, 0.2, 0), (3, 0.15, 0.8), (7, 0.05, 0.9)])
def test_a_bundle_against_sampling(bars, cov, rho):
    common, *own = np.random.default_rng(1).standard_normal((bars + 1, 200_000))
    strengths = np.sort(400 / bars * (1 + cov * (np.sqrt(rho) * common + np.sqrt(1 - rho) * np.array(own))).T)
    numbers = widgets.Bundle(bars=bars, cov=cov, correlation=rho).numbers
    for material, strength in [
        ("ductile", strengths.sum(axis=1)),
        ("brittle", (strengths * np.arange(bars, 0, -1)).max(axis=1)),
    ]:
        sampled = stats.norm.isf(stats.norm.sf(strength, 200, 30).mean())
        assert numbers[f"β, {material}"] == pytest.approx(sampled, abs=0.03)


@pytest.mark.parametrize("cov", [0.05, 0.1, 0.2])
@pytest.mark.parametrize("rho", [0, 0.8])
def test_splitting_helps_ductile_bars_alone(cov, rho):
    ductile, brittle = betas(cov, rho).values()
    assert brittle[0] == pytest.approx(ductile[0], abs=1e-4)
    assert (np.diff(ductile) > 0).all() and (brittle[1:5] < brittle[0]).all()


def test_pulled_to_the_end_a_brittle_hanger_carries_nothing():
    explorer = widgets.Bundle()
    explorer.play()
    assert explorer.numbers["force (kN)"] == 0
    explorer.set(material="ductile")
    assert explorer.numbers["force (kN)"] == explorer.numbers["this hanger's strength, ductile (kN)"]
