"""The explorers of frames: their numbers against independent values, and the lessons' claims."""

import numpy as np
import pytest

import relkit as rk
from relkit import frames, widgets
from relkit.cases import buckling


def test_the_truss_stays_on_its_closed_form():
    explorer, L0 = widgets.EquilibriumPath(), np.hypot(10, 1)
    for along, stability in (0.1, "stable"), (0.45, "unstable"), (0.9, "stable"):
        explorer.set(along=along)
        load, v, shown = explorer.numbers.values()
        L = np.hypot(10, 1 - v)
        assert load == pytest.approx(2 * 10053.1 * (L0 - L) / L0 * (1 - v) / L, abs=0.02)
        assert shown == stability


def test_load_control_fails_or_jumps_where_arc_length_goes_over_the_top():
    explorer = widgets.PathStep()
    full = explorer.numbers
    explorer.set(method="modified Newton")
    assert explorer.numbers["outcome"] == full["outcome"] == "converged"
    assert explorer.numbers["iterations"] > 3 * full["iterations"]
    explorer.set(method="Newton-Raphson", step=0.6)
    assert explorer.numbers["outcome"] == "jumped to another branch"
    for frame in "Williams' toggle", "two-bar truss":
        explorer.set(frame=frame, method="arc length", start="97 % of the limit")
        assert all(step.converged for step in explorer._steps)
        assert not explorer._steps[7].stable


def test_the_reliability_explorer_agrees_with_the_real_frame():
    explorer = widgets.FrameReliability(load_scatter=0)
    assert explorer.numbers["β"] == pytest.approx(2.1422, abs=1e-3)
    assert explorer.numbers["mean d for the target (cm)"] == pytest.approx(2.7708, abs=2e-4)
    explorer.set(size=3.2, scatter=0.08, load=3.5, load_scatter=0.2)
    variables = {"d": rk.Lognormal(mean=3.2, cov=0.08), "E": 720, "P": rk.Lognormal(mean=3.5, cov=0.2)}
    real = rk.form(rk.Problem(variables, buckling.lee(3.2).g, vectorized=True))
    assert explorer.numbers["β"] == pytest.approx(real.beta, abs=1e-3)
    peak = frames.trace(frames.lee(area=3.2**2, inertia=3.2**4 / 12)).critical_points[0]
    assert explorer._deflection == pytest.approx(peak.displacement, rel=2e-3)
