"""What the prose of lesson 03 says, and no cell of it prints."""

import numpy as np
import pytest
from checked import SEVENTEEN, standard
from scipy.stats import norm

import relkit as rk
from relkit import widgets
from relkit.cases import adaptive
from relkit.search.adaptive import fit
from relkit.search.hlrf import hlrf_direction
from relkit.search.hlrf_m import automatic_step, merit
from relkit.search.stopping import offset


def test_every_number_of_the_step_by_hand():
    tie = rk.Problem({"R": rk.Normal(mean=200, std=20), "S": rk.Normal(mean=100, std=25)}, "R / S - 1")
    first = rk.form(tie, "hlrf-m")
    start, trial = first.history[:2]
    step = [
        start.slope**2,
        *hlrf_direction(start),
        start.beta,
        automatic_step(start),
        1 + automatic_step(start),
    ]
    assert step == pytest.approx([0.29, -0.690, 1.724, 1.857, 0.844, 1.844], abs=5e-4)
    there = [*trial.u, trial.g, *trial.gradient, *trial.alpha]
    assert there == pytest.approx([-1.272, 3.179, -0.027, 0.111, -0.135, 0.635, -0.772], abs=5e-4)
    assert list(tie.to_physical(trial.u).values()) == pytest.approx([174.6, 179.5], abs=0.05)
    along = trial.alpha @ trial.u
    assert [along, *trial.u - along * trial.alpha] == pytest.approx([-3.26, 0.80, 0.66], abs=0.005)
    assert merit(start, start) == pytest.approx(17.2, abs=0.05)
    plain = rk.form(tie, "hlrf").history[1]
    rest = [offset(trial), merit(trial, start), plain.g, first.beta]
    assert rest == pytest.approx([1.04, 0.55, 0.30, 3.12], abs=0.005)


def test_from_the_origin_of_problem_9_the_bet_wins_twice_and_then_the_step_is_cut():
    explorer, shares = widgets.OneStep(problem="9: a sharp bend", u1=0, u2=0), []
    for _ in range(4):
        shares.append(explorer.numbers["step taken"] / (1 + explorer.numbers["p"]))
        explorer.step()
    assert shares == pytest.approx([1, 1, 0.5, 0.25], abs=1e-3)


def test_the_parabola_by_hand():
    assert np.polyfit([0, 2, 4], [7, 4, -8], 2) == pytest.approx([-1.125, 0.75, 7])
    assert (0.75 + np.sqrt(0.75**2 + 4 * 1.125 * 7)) / 2.25 == pytest.approx(2.85, abs=0.005)


@pytest.mark.parametrize("degrees", [1, 5, 15])
def test_a_tilt_enters_beta_squared_and_the_design_point_in_full(degrees):
    theta = np.radians(degrees)
    tilted = rk.form(standard(f"3 + {np.tan(theta)} * x1 - x2"))
    errors = [3 - tilted.beta, np.linalg.norm(tilted.u - [0, 3])]
    assert errors == pytest.approx([3 * theta**2 / 2, 3 * theta], rel=0.02)


def test_a_first_surrogates_beta_is_usually_better_than_its_normal_and_that_than_its_curvature():
    in_order = []
    for name in ["fatigue", "footing", "cantilever", "rod", "sway", "combined", "beam"]:
        true = rk.sorm(SEVENTEEN[name][0])
        surface = fit(rk.form(true.form.problem, "hlrf").history[:3])
        stand_in = standard(lambda surface=surface, **u: surface(np.array([*u.values()])), len(true.form.u))
        fitted = rk.sorm(rk.form(stand_in, start=true.form.u))
        beta = abs(fitted.form.beta / true.form.beta - 1)
        normal = np.linalg.norm(fitted.form.alpha - true.form.alpha)
        curvature = np.linalg.norm(fitted.curvatures - true.curvatures) / np.linalg.norm(true.curvatures)
        in_order.append(beta < normal < curvature)
    assert sum(in_order) >= 6


@pytest.mark.parametrize("degrees", [0, 20, 45])
@pytest.mark.parametrize("product", [0.5, 0.65, 0.8])
def test_a_surrogate_pays_where_beta_kappa_is_a_half_to_four_fifths_and_sqp_arrives_as_soon(product, degrees):
    """A parabola whose design point is at 3 on a turned axis, searched from one side."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    curve = standard(f"3 + {product / 6} * ({cos} * x1 + {sin} * x2)^2 + {sin} * x1 - {cos} * x2")
    methods = ["hlrf", "adaptive", "adaptive-separate", "auto"]
    plain, joint, separate, default = (rk.form(curve, m, start=[cos, sin]) for m in methods)
    assert max(joint.calls, separate.calls) < plain.calls
    assert default.history[-1].calls <= min(joint.calls, separate.calls)  # before it checks its point


def test_two_figures_of_sections_4_and_5():
    assert 100 * np.radians(0.5) ** 2 / 2 == pytest.approx(0.004, abs=5e-4)
    second = rk.sorm(standard("2 + cosh((x1 - 1) / 2) - x2"))
    assert second.form.beta * second.curvatures[0] == pytest.approx(0.77, abs=0.005)


def test_the_printed_pf_of_the_adaptive_row_belongs_to_another_beta():
    row = adaptive.PRINTED_ROD["adaptive"]
    assert row["pf"] * 1e4 == pytest.approx(7.780)
    assert norm.isf(row["pf"]) == pytest.approx(3.164, abs=1e-4)
    assert norm.sf(row["beta"]) * 1e4 == pytest.approx(7.709, abs=5e-4)


def test_the_verdict_on_the_cantilever():
    first = rk.form(adaptive.cantilever(), "hlrf")
    assert 360 - first.history[0].g == pytest.approx(305, abs=0.5)
    assert round(1 / first.pf) == round(1 / rk.sorm(first).pf) == 13
    assert first.history[0].beta - first.history[1].beta == pytest.approx(0.02, abs=0.005)
    assert rk.target_beta("serviceability", cost="high") < first.beta < rk.target_beta("serviceability")
