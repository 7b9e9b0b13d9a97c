"""The ways of stepping along a path, and what a path holds."""

import numpy as np
import pytest
from frames.shapes import cantilever
from numpy.linalg import norm
from pytest import approx

from relkit import ConvergenceError, RelkitWarning, frames

LEE, TRUSS = frames.lee(), frames.two_bar_truss(modulus=1e4, area=1)
PEAK = 3.81087  # of the truss


def truss_load(drop):
    return 2e4 * (1 - drop) * (1 / np.hypot(10, 1 - drop) - 1 / np.hypot(10, 1))


def truss_stiffness(drop):
    return (truss_load(drop + 1e-6) - truss_load(drop - 1e-6)) / 2e-6


@pytest.mark.parametrize("method", ["newton", "modified-newton"])
def test_iterates_of_load_control_are_those_of_a_hand_calculation(method):
    path = frames.trace(TRUSS, method=method, step=1.5, steps=2)
    iterates = path.steps[2].iterates
    drop = -iterates.displacements[:, 1, 1]
    stiffness = truss_stiffness(drop[:-1] if method == "newton" else drop[0])
    assert np.diff(drop) == approx((3 - truss_load(drop[:-1])) / stiffness, rel=1e-6, abs=1e-12)
    assert iterates.resisted == approx(truss_load(drop))
    assert iterates.residuals[1:] == approx(abs(3 - truss_load(drop[1:])), abs=1e-10)
    assert iterates.residuals[-1] <= 1.5e-6 < iterates.residuals[-2]
    assert path.loads.tolist() == [0, 1.5, 3] and path.iterations[2] == len(drop) - 1


@pytest.mark.parametrize("method", ["newton", "modified-newton"])
def test_load_control_with_default_steps_reaches_the_same_state(method):
    path = frames.trace(LEE, method=method, max_load=0.8)
    assert path.loads[-1] == 0.8 and not path.jumps
    assert path.displacements[-1] == approx(frames.trace(LEE, max_load=0.8).displacements[-1], abs=1e-5)


def test_default_load_steps_stay_on_the_path_of_an_imperfect_column():
    frame = cantilever(5, (1e-3, -1, 0))
    path = frames.trace(frame, method="newton", max_load=4)
    assert path.stable.all() and not path.jumps
    assert path.displacements[-1] == approx(frames.trace(frame, max_load=4).displacements[-1], abs=1e-5)


def test_load_control_fails_at_the_limit_point_and_keeps_its_history():
    with pytest.raises(ConvergenceError, match="at a load of 4 .* maximum at 3.81087") as error:
        frames.trace(TRUSS, method="modified-newton", step=1)
    *good, failed = error.value.history
    assert [step.load for step in good] == [0, 1, 2, 3] and all(step.converged for step in good)
    assert not failed.converged and np.isfinite(failed.iterates.residuals).all()


def test_load_control_that_jumps_says_so():
    with pytest.warns(RelkitWarning, match="jumped off the path between loads of 3 and 4.5"):
        path = frames.trace(TRUSS, method="newton", step=1.5, max_load=6, max_iterations=200)
    assert path.jumps == (3,) and "Step 3 jumped" in repr(path)
    assert truss_load(path.displacement) == approx(path.loads, abs=1e-5)
    assert path.critical_points[0].load == approx(PEAK, abs=5e-6)


@pytest.mark.parametrize("hyperplane", ["fixed", "updated"])
def test_arc_length_follows_figure_3_10(hyperplane):
    path = frames.trace(LEE, step=8, steps=12, hyperplane=hyperplane, desired_iterations=5, tolerance=1e-8)
    for before, step in zip(path.steps, path.steps[1:], strict=False):
        trials = step.iterates.displacements.reshape(step.iterations + 2, -1)
        moved, corrections = trials[1:] - trials[0], np.diff(trials[1:], axis=0)
        assert norm(moved[0]) == approx(8 * np.sqrt(5 / (before.iterations or 5)))
        normals = moved[:-1] if hyperplane == "updated" else moved[0]
        assert (normals * corrections).sum(axis=1) == approx(0, abs=1e-10)
        assert step.iterates.residuals[-1] <= 1e-8 < step.iterates.residuals[-2]


@pytest.mark.parametrize("step", [40, 1e4, 1e200])
@pytest.mark.parametrize("frame", [LEE, TRUSS, frames.toggle()])
def test_arc_length_far_too_large_is_cut_and_misses_nothing(frame, step):
    path, expected = frames.trace(frame, step=step), frames.trace(frame).critical_points
    assert any(each.cuts for each in path.steps)
    assert [point.kind for point in path.critical_points] == [point.kind for point in expected]
    assert [point.load for point in path.critical_points] == approx([p.load for p in expected], rel=1e-6)
    moves = np.diff(path.displacements, axis=0)
    assert ((moves[1:] * moves[:-1]).sum(axis=(1, 2)) > 0).all()  # it never turns back


def test_every_step_is_in_equilibrium_and_unstable_between_the_limit_points():
    path = frames.trace(LEE)
    top, *_, bottom = path.critical_points
    assert max(step.iterates.residuals[-1] for step in path.steps) < 1e-5
    assert np.flatnonzero(~path.stable).tolist() == list(range(top.step, bottom.step))
    assert path.displacement == approx(-path.node(2)[1])
    assert path.displacements.shape == (len(path.steps), 11, 3)
    assert path.critical_points[1].mode is None
    assert "maximum" in path._repr_html_() and "1.895" in repr(top)


@pytest.mark.parametrize("settings", [{}, {"step": 5}, {"hyperplane": "updated"}])
def test_path_goes_on_from_a_step_past_the_maximum(settings):
    first = frames.trace(LEE, steps=45)
    assert [point.kind for point in first.critical_points] == ["maximum"]
    rest = frames.trace(LEE, start=first.steps[-1], max_load=2, **settings)
    assert rest.loads[0] == first.loads[-1]
    assert [point.load for point in rest.critical_points] == approx(
        [1.207944, -0.511082, -1.023074], abs=2e-6
    )


def test_max_load_just_below_the_maximum_is_not_stepped_over():
    path = frames.trace(TRUSS, max_load=3.8108)
    assert path.loads[-1] == approx(3.8108, rel=1e-10)
    assert path.stable.all() and not path.critical_points


def test_displacement_that_symmetry_keeps_at_zero_has_no_turning_points():
    path = frames.trace(frames.toggle(ends="fixed", rise=0.1), watch=(1, "u"))
    assert "turning point" not in [point.kind for point in path.critical_points]


def test_modified_arc_length_keeps_the_first_stiffness_of_each_step():
    frame = cantilever(1, (1, -1, 0), area=100)
    step = frames.trace(frame, method="modified-arc-length", step=0.05, steps=1).steps[1]
    K = np.array([[12, 0, 6], [0, 100, 0], [6, 0, 4]])  # of the unloaded element
    u, loads = step.iterates.displacements[1:, 1], step.iterates.loads[1:]
    unbalanced = np.diff(u, axis=0) @ K - np.outer(np.diff(loads), (1, -1, 0))
    assert step.iterations > 2
    assert norm(unbalanced, axis=1) / np.sqrt(2) == approx(step.iterates.residuals[1:-1], rel=1e-6)


@pytest.mark.parametrize("hyperplane", ["fixed", "updated"])
def test_modified_arc_length_passes_the_limit_points_in_more_iterations(hyperplane):
    frame = frames.toggle(half_span=12.943, rise=0.386, modulus=1, area=1.885e6, inertia=9.27e3, ends="fixed")
    methods = "arc-length", "modified-arc-length"
    full, modified = (frames.trace(frame, method=m, step=0.05, hyperplane=hyperplane) for m in methods)
    assert [point.load for point in modified.critical_points] == approx([35.6443, 32.8914], abs=5e-5)
    assert modified.iterations.mean() > 1.3 * full.iterations.mean()
