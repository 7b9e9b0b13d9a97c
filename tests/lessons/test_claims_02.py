"""What the prose of lesson 02 says, and no cell of it prints."""

from itertools import pairwise

import numpy as np
import pytest
from checked import TEN, standard
from scipy.optimize import minimize_scalar

import relkit as rk
from relkit import widgets
from relkit.cases import two_phase


def history(problem, method, **options):
    try:
        return rk.form(problem, method, **options).history
    except rk.ConvergenceError as error:
        return error.history


@pytest.mark.parametrize("beta", [1.5, 3, 5])
@pytest.mark.parametrize("product", [-0.8, -0.3, 0.3, 0.8, 1.2, 4])
def test_hlrf_multiplies_its_error_by_minus_beta_kappa_and_both_cures_work(beta, product):
    parabola = standard(f"{beta} + {product / beta / 2} * x1^2 - x2")
    points = history(parabola, "hlrf", start=[0.02, beta], tolerance=1e-4, max_iterations=60)
    assert points[1].u[0] / 0.02 == pytest.approx(-product, rel=0.01)
    assert (len(points) < 60) == (abs(product) < 1)
    for method in ("ihlrf", "auto"):
        assert rk.form(parabola, method, start=[0.3, beta]).beta == pytest.approx(beta, abs=1e-4)


def test_ihlrf_takes_an_eighth_of_the_step_that_throws_hlrf_aside():
    nine = two_phase.problem(9)
    here, there = history(nine, "hlrf")[5:7]
    assert history(nine, "ihlrf", start=here.u)[1].u == pytest.approx(
        here.u + (there.u - here.u) / 8, abs=1e-4
    )


def test_the_default_search_takes_the_steps_worked_by_hand():
    """They are to first order in y, so the search starts a tenth as far aside."""
    points = history(standard("3 + 0.25 * x1^2 - x2"), "hlrf", start=[0.02, 3], max_iterations=2)
    assert [10 * point.u[0] for point in points[1:3]] == pytest.approx([-0.3, 0.45], abs=0.005)
    assert -10 * np.arctan(points[1].alpha[0] / points[1].alpha[1]) == pytest.approx(-0.15, abs=0.005)
    assert 10 * np.diff([point.u[0] for point in points[:3]]) == pytest.approx([-0.5, 0.75], abs=0.005)
    learned = history(standard("3 + 0.25 * x1^2 - x2"), "auto", start=[0.02, 3], tolerance=1e-6)
    assert learned[2].u[0] == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize("product", [-3, -1.2, -0.8, 0.5, 3])
def test_a_point_is_a_local_minimum_just_when_one_plus_beta_kappa_is_positive(product):
    beside = np.hypot(0.05, 3 + product / 3 / 2 * 0.05**2)
    assert (beside > 3) == (1 + product > 0)


@pytest.mark.parametrize("mu", [0.5, 2, 20, 500])
def test_a_penalty_stops_one_over_two_mu_short_of_a_plane(mu):
    assert 3 - minimize_scalar(lambda s: s + mu * (3 - s) ** 2).x == pytest.approx(1 / (2 * mu), rel=1e-3)


def test_every_number_of_the_two_phases_by_hand():
    def parts(u):
        fine = 5 * (3 - u[1]) ** 2
        return [*u, np.linalg.norm(u), fine, np.linalg.norm(u) + fine]

    def grad_q(u):
        return u / np.linalg.norm(u) - [0, 10 * (3 - u[1])]

    u = np.array([3.0, 4.0])
    assert grad_q(u) == pytest.approx([0.6, 10.8])
    z = u + [0, -1.08]
    assert [*parts(z), 3 - z[1]] == pytest.approx([3, 2.92, 4.186, 0.032, 4.218, 0.08], abs=5e-4)
    assert [*z / np.linalg.norm(z), *grad_q(z)] == pytest.approx([0.717, 0.697, 0.717, -0.103], abs=5e-4)
    table = [
        [2.283, 3.023, 3.788, 0.003, 3.791],
        [1.567, 3.125, 3.496, 0.078, 3.574],
        [0.850, 3.228, 3.338, 0.259, 3.597],
    ]
    for t, row in enumerate(table, start=1):
        assert parts(z - t * grad_q(z)) == pytest.approx(row, abs=5.1e-4)


def test_the_costs_of_the_two_phase_method():
    calls = np.array(
        [[rk.form(two_phase.problem(k), m).calls for m in ("two-phase", "auto")] for k in range(1, 11)]
    )
    assert np.median(calls[:, 0] / calls[:, 1]) > 3
    assert (np.delete(calls[:, 0], 1) > 72).sum() >= 5  # of the nine problems with two variables


@pytest.mark.parametrize("number", [1, 4])
def test_from_the_two_phase_methods_start_hlrf_avoids_the_saddle_too(number):
    start = rk.form(two_phase.problem(number), "two-phase").history[0].u
    assert rk.form(two_phase.problem(number), "hlrf", start=start).beta == pytest.approx(
        TEN[number - 1], abs=1e-3
    )


@pytest.mark.parametrize("start", [(0.25, 0), (1, 0), (-1, 1), (2, -1), (3, 4), (-2, 4)])
def test_off_the_diagonal_of_problem_3_hlrf_runs_out_of_iterations(start):
    points = history(two_phase.problem(3), "hlrf", start=start, max_iterations=50)
    sides = np.sign([point.u[0] - point.u[1] for point in points[2:]])  # once it is near the surface
    assert len(points) > 50
    assert (sides[1:] == -sides[:-1]).all()


def test_the_tie_of_lesson_00_can_be_raced():
    tie = rk.Problem({"R": rk.Lognormal(mean=200, std=20), "S": rk.Gumbel(mean=100, std=25)}, "R - S")
    assert all(verdict.startswith("2.5") for verdict in widgets.Race(tie).numbers.values())


def test_the_far_end_of_the_corridor_passes_the_test_of_curvature():
    far = rk.form(standard("3 - x2 - 256 * x1^4"), "hlrf")
    assert 1 + far.beta * rk.sorm(far).curvatures[0] > 0
    assert np.hypot(0.01, 3 - 256 * 0.01**4) > 3


@pytest.mark.parametrize("cov", [0.15, 0.25, 0.35])
def test_three_days_suffice_for_the_default_search_on_a_symmetric_frame(cov):
    """Exercise 2.10. Each column takes half of the load, and the sway is the sum of their squeezes."""
    stiffness, load = rk.Normal(mean=1, cov=cov / 2), rk.Gumbel(mean=1, cov=0.1)
    variables = {"k1": stiffness, "k2": stiffness, "P": load, "Q": load}
    frame = rk.Problem(variables, lambda k1, k2, P, Q: 7 - (P + Q) * (1 / k1 + 1 / k2))
    first = rk.form(frame)
    assert first.calls <= 72
    assert first.is_minimum


def test_a_rule_on_the_change_of_beta_stops_in_the_cycle():
    distances = [np.linalg.norm(point.u) for point in history(two_phase.problem(9), "hlrf")]
    assert next(b for a, b in pairwise(distances) if abs(a - b) < 0.001) == pytest.approx(1.17, abs=0.005)


def test_each_design_point_of_the_rod_needs_a_variable_under_a_quarter_of_its_mean():
    rod = two_phase.problem(1)
    for point in rk.design_points(rod):
        assert min(point.x[name] / rod.variables[name].mean for name in rod.names) < 0.25


def test_the_literature_beside_the_checked_values():
    quoted = [(k, who, beta) for k, row in two_phase.LITERATURE_BETA.items() for who, beta in row.items()]
    differing = [(k, who, beta) for k, who, beta in quoted if abs(beta - TEN[k - 1]) > 5e-4]
    assert [(k, who[0]) for k, who, _ in differing] == [*((k, "G") for k in range(1, 8)), (9, "S")]
    assert sum(beta < TEN[k - 1] for k, _, beta in differing) == 5
    assert all(
        abs(two_phase.PRINTED_BETA[k] - TEN[k - 1]) < abs(beta - TEN[k - 1]) for k, _, beta in differing
    )


def test_a_turned_corridor_catches_the_default_search_too():
    turned = standard("3 - (0.6*x1 + 0.8*x2) - 256 * (0.8*x1 - 0.6*x2)^4")
    assert rk.form(turned).beta == pytest.approx(3)
