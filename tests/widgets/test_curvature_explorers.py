"""The explorers of curvature: their numbers against independent values, and the lessons' claims."""

import numpy as np
import pytest

import relkit as rk
from relkit import widgets


def test_design_point():
    explorer, found = widgets.DesignPoint(), {}
    for surface in ["convex", "concave", "two design points", "flat, then steep"]:
        explorer.set(surface=surface, position=1.6)
        explorer.snap()
        found[surface] = explorer.numbers
    convex, concave, twins, flat = found.values()
    assert (convex["distance"], convex["κ"], convex["angle to the normal (°)"]) == pytest.approx(
        (2.5, 0.4, 0)
    )
    assert concave["κ"] == pytest.approx(-0.2)
    assert concave["FORM pf"] < concave["true pf"] and convex["FORM pf"] > convex["true pf"]
    for numbers in convex, concave:
        assert numbers["SORM pf"] == pytest.approx(numbers["true pf"], rel=0.1)
    assert twins["SORM pf"] < 0.7 * twins["true pf"]
    assert flat["SORM pf"] == pytest.approx(flat["FORM pf"], rel=1e-3)
    assert flat["FORM pf"] > 1.25 * flat["true pf"]


def test_the_section_of_the_pass_follows_eulers_formula():
    explorer = widgets.Curvatures(surface="pass")
    for angle, kappa in (0, -0.3), (45, 0.1), (90, 0.5):
        explorer.set(angle=angle)
        assert explorer.numbers["κ of the section"] == pytest.approx(kappa, abs=1e-3)


def test_hyperparaboloid():
    explorer = widgets.Hyperparaboloid(beta=2.5, kappa1=0.4, kappa2=0)
    assert explorer.numbers["exact pf"] == pytest.approx(0.420731e-2, rel=1e-5)
    explorer.set(kappa1=-0.39)
    assert explorer.numbers["Breitung"] > 2
    explorer.set(kappa1=-0.41)
    assert explorer.numbers["Breitung"] is None


@pytest.mark.parametrize("beta", [2, 2.5, 4])
def test_for_gentle_curvatures_every_formula_is_within_a_tenth(beta):
    for products in [(-0.4, 0), (-0.4, 0.4), (0.4, 0.4), (-0.375, 0.25)]:
        fit = rk.paraboloid(beta, np.array(products) / beta)
        assert list(fit.estimates.values()) == pytest.approx([fit.pf] * 9, rel=0.1)


def test_fitted_paraboloid():
    numbers = widgets.FittedParaboloid(example="footing").numbers
    assert (numbers["κ₁"], numbers["κ₄"]) == pytest.approx((-0.1076, 0.0209), abs=1e-3)
