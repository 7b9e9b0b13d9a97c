"""What the prose of lesson 01 says, and no cell of it prints."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from checked import standard
from scipy.integrate import quad
from scipy.stats import norm

import relkit as rk
from relkit import widgets
from relkit.cases import sorm_dg


def errors(beta, kappa):
    exact = rk.paraboloid(beta, kappa)
    return {name: np.inf if pf is None else pf / exact.pf - 1 for name, pf in exact.estimates.items()}


def test_the_printed_formula_is_the_footings_g():
    c, phi, gamma, PH, PV = 11.0, np.radians(21), 18.0, 450.0, 760.0
    B, L, tan = 5 - 2 * 2.5 * PH / PV, 25, np.tan(phi)
    r, m = 1 - PH / (PV + B * L * c / tan), (2 + B / L) / (1 + B / L)
    N, s, i = np.exp(np.pi * tan) * np.tan(np.pi / 4 + phi / 2) ** 2, 1 + B / L * np.sin(phi), r**m
    cohesion = c * (N - 1) / tan * (s * N - 1) / (N - 1) * (i - (1 - i) / (N - 1))
    beneath = gamma * B * (N - 1) * tan * (1 - 0.3 * B / L) * r ** (m + 1)
    expected = cohesion + gamma * 1.8 * N * s * i + beneath - PV / B
    assert sorm_dg.footing().g(c=c, phi=21, gamma=gamma, PH=PH, PV=PV) == pytest.approx(expected)


def test_the_shape_operator_by_hand():
    first = rk.form(standard("2 - 0.75*(x1 - 1.5) + 0.25*(x1 - 1.5)^2 - 0.05*x2^2 - x3", 3))
    assert [*first.u, *first.alpha] == pytest.approx([1.5, 0, 2, -0.6, 0, -0.8], abs=1e-3)
    graph = rk.sorm(first, isolate="x3").geometry
    assert graph.tangents @ graph.tangents.T == pytest.approx(np.diag([1.5625, 1]), abs=5e-3)
    assert graph.normal == pytest.approx([0.6, 0, 0.8], abs=2e-3)
    assert graph.shape_operator == pytest.approx(np.diag([0.256, -0.08]), abs=1e-3)
    assert 1 + first.beta * graph.curvatures == pytest.approx([0.8, 1.64], abs=3e-3)
    assert [graph.slopes @ graph.slopes, 1 / graph.normal[2]] == pytest.approx([0.5625, 1.25], abs=5e-3)


@pytest.mark.parametrize("beta", [2, 2.5, 3, 4, 5, 6])
def test_all_eight_are_within_ten_per_cent_for_two_gentle_curvatures(beta):
    products = np.linspace(-0.3, 0.3, 7)
    for chosen in [*products[:, None], *combinations_with_replacement(products, 2)]:
        assert max(map(abs, errors(beta, np.array(chosen) / beta).values())) < 0.1, chosen


def test_their_errors_pile_up_with_more_curvatures():
    found = {count: errors(2, [-0.1] * count) for count in range(1, 13)}
    assert min(count for count in found if max(map(abs, found[count].values())) > 0.1) == 4
    assert found[12]["koyluoglu_nielsen"] == pytest.approx(-0.37, abs=0.005)
    assert found[12]["hohenbichler"] == pytest.approx(0.33, abs=0.005)


@pytest.mark.parametrize("beta", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("product", [-0.5, -0.2, 0.2, 1, 2])
def test_form_is_too_high_where_the_surface_is_convex_and_breitung_says_how_much(beta, product):
    ratio = rk.paraboloid(beta, [product / beta]).pf / norm.cdf(-beta)
    assert (ratio < 1) == (product > 0)
    if beta >= 2:
        assert (1 + product) ** -0.5 == pytest.approx(ratio, rel=0.1)
    assert 0 < norm.pdf(beta) / norm.cdf(-beta) - beta < 1 / beta  # the tail's true rate is a little above β


@pytest.mark.parametrize("beta", [1.5, 2.5, 4])
def test_which_formulas_give_up_first(beta):
    near = errors(beta, [-0.97 / beta])
    assert all(near[name] == np.inf for name in ["tvedt", "hohenbichler", "hong_p3", "hong_p4"])
    assert 1 < near["breitung"] < np.inf
    sooner = errors(beta, [-1.01 / (beta + 1)])
    assert {name for name in sooner if sooner[name] == np.inf} - {"average"} == {"tvedt"}
    assert abs(errors(beta, [3 / beta])["cai_elishakoff"]) > 0.5


@pytest.mark.parametrize("n", [2, 3, 7])
def test_the_counts_of_calls(n):
    first = rk.form(standard("3 + 0.05 * x2^2 - x1", n), "hlrf")
    assert rk.sorm(first).calls - first.calls == n * (n - 1) / 2
    assert rk.sorm(first, "hessian").calls - first.calls == n * (n + 1) / 2
    assert rk.sorm(first, isolate="x1", f=lambda w: 3 + 0.05 * w[0] ** 2).calls == rk.sorm(first).calls


def test_the_remedies_for_the_footing():
    footing = sorm_dg.footing()
    variables = footing.variables | {"phi": rk.Normal(mean=25, std=3)}
    surveyed = rk.Problem(variables, footing.g, correlation=footing.correlation)
    betas = [rk.sorm(problem).beta for problem in (surveyed, sorm_dg.footing(width=6))]
    assert betas == pytest.approx([2.0, 2.7], abs=0.05)
    assert sum(rk.form(footing).alpha[:3] ** 2) > 0.8  # the soil's three variables


def test_a_wide_footing_has_a_nearer_design_point_at_a_negative_cohesion():
    seen = rk.sorm(rk.form(sorm_dg.footing(width=8), "hlrf"))
    assert [seen.form.beta, seen.beta] == pytest.approx([4.28, 4.26], abs=0.005)
    for width in (8, 10):
        nearest = rk.design_points(sorm_dg.footing(width=width))[0]
        assert nearest.beta == pytest.approx(3.6, abs=0.05)
        assert nearest.x["c"] < 0


def at_the_design_point(explorer, surface, **state):
    """The tangent's and the parabola's probability, each over the true one."""
    explorer.set(surface=surface, **state)
    explorer.snap()
    numbers = explorer.numbers
    return (
        np.array([numbers["pf beyond the tangent"], numbers["pf beyond the parabola"]]) / numbers["true pf"]
    )


def test_the_bars_at_each_design_point():
    explorer = widgets.DesignPoint()
    for surface, sign in [("convex", 1), ("concave", -1)]:
        tangent, parabola = at_the_design_point(explorer, surface)
        assert tangent**sign > 1.4
        assert parabola == pytest.approx(1, abs=0.025)
    for position in (1.6, -1.6):
        ratios = at_the_design_point(explorer, "two design points", position=position)
        assert all(0.35 < ratio < 0.6 for ratio in ratios)
    tangent, parabola = at_the_design_point(explorer, "flat, then steep")
    assert parabola == pytest.approx(tangent, rel=0.01)
    true = quad(lambda y: norm.pdf(y) * norm.sf(2.5 + 0.2 * y**4), -8, 8)[0]
    assert tangent == pytest.approx(norm.sf(2.5) / true, rel=0.005)
    assert 1.45 < tangent < 1.5


def test_the_bowls_curvatures_fall_up_each_of_its_sides():
    bowl = widgets.Curvatures(surface="bowl")
    centre = bowl.numbers
    for u1, u2 in [(1.5, 0), (0, -1.5), (-1, 1)]:
        bowl.set(u1=u1, u2=u2)
        assert all(bowl.numbers[name] < centre[name] for name in ["κ₁", "κ₂"])


@pytest.mark.parametrize("example", ["footing", "fatigue"])
def test_the_fitted_paraboloid_is_right_to_two_per_cent(example):
    fitted = widgets.FittedParaboloid(example=example, first="1", second="2")
    assert fitted.numbers["paraboloid's pf ÷ true"] == pytest.approx(1, abs=0.0205)


@pytest.mark.parametrize("count", [9, 20, 50])
def test_with_many_small_curvatures_only_their_sum_counts(count):
    uneven = np.linspace(-2, 0, count) * 0.45 / count
    assert rk.paraboloid(3, uneven).pf == pytest.approx(rk.paraboloid(3, [-0.05] * 9).pf, rel=0.07)
