import numpy as np
import pytest
from checked import black_box, standard
from scipy import stats

import relkit as rk
from relkit.cases import sorm_dg, two_phase
from relkit.search.local import METHODS

FATIGUE = [-0.1027, -0.0510, 0, 0, 0.0530]
FOOTING = [-0.1076, -0.0626, -0.0039, 0.0209]


@pytest.mark.parametrize("search", ["auto", "hlrf", "ihlrf"])
@pytest.mark.parametrize("method", ["dg", "hessian"])
def test_both_examples(search, method):
    fatigue, footing = (
        rk.sorm(rk.form(case(), search), method) for case in (sorm_dg.fatigue, sorm_dg.footing)
    )
    assert [fatigue.form.beta, footing.form.beta] == pytest.approx([2.385511, 1.640748], abs=1e-5)
    assert fatigue.form.pf == pytest.approx(8.5277e-3, rel=1e-4)
    assert fatigue.form.u == pytest.approx([-1.2675, -0.6500, -0.2797, 0.8217, -1.3837, 0.9967], abs=1e-3)
    assert list(footing.form.x.values()) == pytest.approx([14.916, 18.490, 17.935, 422.60, 808.39], rel=1e-4)
    assert fatigue.curvatures == pytest.approx(FATIGUE, abs=1e-3)
    assert footing.curvatures == pytest.approx(FOOTING, abs=1e-3)
    assert [fatigue.pf, footing.pf] == pytest.approx([1.00347e-2, 5.96596e-2], rel=1e-3)


def test_both_examples_by_simulation():
    assert rk.monte_carlo(sorm_dg.fatigue(), samples=2 * 10**6, seed=1).pf == pytest.approx(
        1.010e-2, abs=2.2e-4
    )
    with pytest.warns(rk.RelkitWarning, match="undefined"):
        assert rk.monte_carlo(sorm_dg.footing(), samples=10**6, seed=1).pf == pytest.approx(
            6.148e-2, abs=7e-4
        )


@pytest.mark.parametrize(
    ("options", "extra"), [({}, 15), ({"isolate": "x1"}, 15), ({"method": "hessian"}, 21)]
)
def test_the_calls_are_the_papers(options, extra):
    problem, seen = black_box(sorm_dg.fatigue())
    first = rk.form(problem, "hlrf")
    assert rk.sorm(first, **options).calls == len(seen) == first.calls + extra


def test_the_equivalent_normal_keeps_beta_and_spoils_the_curvatures():
    exact = rk.form(sorm_dg.fatigue())
    gumbel, x, z = exact.problem.variables["x6"], exact.x["x6"], exact.u[5]
    std = stats.norm.pdf(z) / gumbel.pdf(x)
    assert [x - std * z, std] == pytest.approx([4.698e-4, 1.037e-4], rel=1e-3)
    second = rk.sorm(
        rk.Problem(exact.problem.variables | {"x6": rk.Normal(mean=x - std * z, std=std)}, exact.problem.g)
    )
    assert second.form.beta == pytest.approx(2.385511, abs=1e-4)
    assert second.curvatures == pytest.approx([-0.0823, 0, 0, 0.0520, 0.0597], abs=1e-3)
    assert second.estimates["breitung"] == pytest.approx(8.39e-3, abs=1e-5)


@pytest.mark.parametrize(
    ("number", "kappa", "digits"),
    [(2, [0.03] * 9, 3), (3, [0.4], 3), (5, [-0.2], 3), (6, [0], 3), (8, [3.40], 2)],
)
def test_curvatures_of_the_ten_problems(number, kappa, digits):
    assert rk.sorm(two_phase.problem(number)).curvatures == pytest.approx(kappa, abs=10**-digits)


@pytest.mark.parametrize("search", METHODS)
def test_a_hand_isolated_f(search):
    problem, seen = sorm_dg.fatigue(), []

    def f(v):
        seen.append(v)
        u = np.concatenate([[0], v])
        damage = problem.to_physical(u)["x1"] - problem.evaluate(u)
        return problem.variables["x1"].to_standard(damage)

    first = rk.form(problem, search)
    second = rk.sorm(first, isolate="x1", f=f)
    stops_short = search in (
        "auto",
        "two-phase",
    )  # of the surface, by 5e-4, so FORM's slopes are not quite f's
    assert second.curvatures == pytest.approx(FATIGUE, abs=3e-3 if stops_short else 1e-3)
    assert second.pf == pytest.approx(1.00347e-2, rel=1e-3)
    assert second.calls - first.calls == len(seen) == 15
    rough = rk.sorm(first, isolate="x1", f=lambda v: f(v) + 5e-3)  # as if its constants were rounded
    assert rough.curvatures == pytest.approx(FATIGUE, abs=1e-3)
    with pytest.raises(rk.InputError, match="is not the surface"):
        rk.sorm(first, isolate="x2", f=f)


def test_a_variable_that_cannot_be_isolated():
    with pytest.raises(rk.InputError, match="'x1'.*larger"):
        rk.sorm(standard("3 - x2 + x1^2"), isolate="x1")


@pytest.mark.parametrize("seed", range(30))
def test_every_way_agrees_on_a_random_quadric(seed):
    """A quadric built around a known design point, with known curvatures and arbitrary normal terms."""
    rng = np.random.default_rng(seed)
    n, beta = int(rng.integers(2, 7)), rng.uniform(1, 3) * rng.choice([-1, 1])
    alpha = rng.uniform(0.3, 1, n) * rng.choice([-1, 1], n)
    alpha /= np.linalg.norm(alpha)
    tangents = np.linalg.qr(np.column_stack([alpha, rng.standard_normal((n, n - 1))]))[0][:, 1:]
    kappa, cross = np.sort(rng.uniform(-0.25, 0.25, n - 1)), rng.uniform(-0.03, 0.03, n)
    hessian = tangents * kappa @ tangents.T + np.outer(alpha, cross) + np.outer(cross, alpha)

    def g(**x):
        d = np.array(list(x.values())) + beta * alpha
        return 7 * (alpha @ d + d @ hessian @ d / 2)

    first = rk.form(standard(g, n), "ihlrf", start=-0.95 * beta * alpha, tolerance=1e-5)
    assert first.beta == pytest.approx(beta, abs=1e-5)
    ways = [{"method": "hessian"}, {}, *({"isolate": name} for name in first.problem.names)]
    for second in (rk.sorm(first, **way) for way in ways):
        assert second.curvatures == pytest.approx(kappa, abs=1e-3)
        assert second.directions @ hessian @ second.directions.T == pytest.approx(np.diag(kappa), abs=1e-3)
        if second.method == "dg":
            graph = second.geometry
            assert graph.tangents @ graph.normal == pytest.approx(0, abs=1e-12)
            eigenvalues = -graph.orientation * np.linalg.eigvals(graph.shape_operator).real
            assert np.sort(eigenvalues) == pytest.approx(kappa, abs=1e-3)
