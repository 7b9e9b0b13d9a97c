"""What lesson 04 works by hand, and its rules of thumb."""

import numpy as np
import pytest
from pytest import approx

from relkit import frames, widgets
from relkit.cases.buckling import lee_capacity

TRUSS = frames.two_bar_truss(half_span=1000, rise=100, modulus=98600, area=1)


def test_the_truss_by_hand():
    L0, L = np.hypot(1000, 100), np.hypot(1000, 60)
    assert approx((1004.99, 1001.80, 3.19), abs=0.005) == (L0, L, L0 - L)
    assert approx((313, 0.0599), rel=1e-3) == (98600 * (L0 - L) / L0, 60 / L)
    assert frames.solve(TRUSS, 37.48).node(1)[1] == approx(-40, abs=0.05)
    assert frames.solve(TRUSS, 77.7, linear=True).node(1)[1] == approx(-40, abs=0.05)


def test_newtons_table():
    trials = frames.trace(TRUSS, method="newton", step=30, steps=1).steps[1].iterates
    v, resisted = -trials.displacements[:5, 1, 1], trials.resisted[:4]
    assert v[:4] == approx([0, 15.44, 21.29, 22.27], abs=0.006)
    assert np.diff(v)[:3] == approx([15.44, 5.85, 0.98], abs=0.005)
    assert resisted == approx([0, 23.46, 29.18, 29.98], abs=0.005)
    assert 30 - resisted == approx([30, 6.54, 0.82, 0.02], abs=0.005)
    assert ((30 - resisted) / np.diff(v))[:3] == approx([1.943, 1.118, 0.840], abs=5e-4)


def test_beta_by_hand_and_the_fourth_power():
    assert approx(2.243, abs=5e-4) == 2.5 * (2 / 3.084) ** 0.25
    xi = np.sqrt(np.log1p(0.05**2))
    assert (xi, np.log(2.5) - xi**2 / 2, np.log(2.243)) == approx((0.04997, 0.915, 0.808), rel=4e-4)
    sizes = np.linspace(1.9, 3.6, 5)
    assert lee_capacity(sizes) == approx(3.084 * (sizes / 2.5) ** 4, rel=1e-3)


@pytest.mark.parametrize(("load_scatter", "least", "most"), [(0, 0.09, 0.11), (0.2, 0.05, 0.07)])
def test_tighter_tolerances_save_less_when_the_load_scatters(load_scatter, least, most):
    loose, tight = (
        widgets.FrameReliability(scatter=cov, load_scatter=load_scatter).numbers["mean d for the target (cm)"]
        for cov in (0.05, 0.025)
    )
    assert least < 1 - tight / loose < most


def test_both_arc_length_methods_step_over_the_top():
    for method in "arc length", "modified arc length":
        step = widgets.PathStep(method=method, start="97 % of the limit", step=0.6)._chosen()
        assert step.converged and not step.stable


def test_what_the_failing_diameter_of_williams_frame_carries():
    area = np.pi * 0.085995**2 / 4
    assert frames.critical_load(frames.two_bar_truss(), area=area) == approx(4.43, abs=0.005)
