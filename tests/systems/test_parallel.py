import math

import numpy as np
import pytest
from checked import standard
from scipy import integrate
from scipy.optimize import minimize
from scipy.special import log_ndtr, ndtr

import relkit as rk
from relkit.model.limit_state import LimitState
from relkit.search.joint import joint_point

N = rk.Normal(mean=0, std=1)


def parallel(*formulas, n=2):
    return rk.parallel_system([standard(g, n) for g in formulas])


@pytest.mark.parametrize("beta", [-1, 1, 3, 6])
@pytest.mark.parametrize("loadings", [[0.7] * 10, [0.99] * 4, [0.9, -0.5, 0.3, 0.95], [0, 0, 0]])
def test_planes_against_a_one_dimensional_integral(beta, loadings):
    a = np.array(loadings)
    betas, rest = beta + 0.05 * np.arange(len(a)), np.sqrt(1 - a**2)

    def given(t):
        return math.exp(log_ndtr((a * t - betas) / rest).sum() - t**2 / 2) / math.sqrt(2 * math.pi)

    exact = integrate.quad(given, -14, 14, epsabs=0, points=np.arange(-13, 14), limit=500)[0]
    formulas = [f"{betas[i]} - ({a[i]}) * t - {rest[i]} * x{i}" for i in range(len(a))]
    found = rk.parallel_system([rk.Problem({"t": N, f"x{i}": N}, g) for i, g in enumerate(formulas)])
    assert found.pf == pytest.approx(exact, rel=2e-3, abs=0)
    assert not found.first_order
    assert found.simple_bounds[0] * (1 - 1e-6) <= found.pf <= found.simple_bounds[1]


@pytest.mark.parametrize("seed", range(12))
def test_the_two_phase_search_agrees_with_slsqp(seed):
    rng = np.random.default_rng(seed)
    n, count = rng.integers(2, 6), rng.integers(1, 5)
    normals = np.ones(n) / math.sqrt(n) + 0.6 * rng.normal(size=(count, n)) / math.sqrt(n)
    bends, betas = 0.04 * rng.normal(size=(count, n, n)), rng.uniform(0, 3, count)

    def margins(u):
        return betas - normals @ u + bends @ u @ u / 2

    def part(i, units):
        def g(**x):
            return units * np.expm1(0.3 * margins(np.array(list(x.values())))[i])

        return LimitState(rk.Problem({f"x{k}": N for k in range(n)}, g))

    failed = {"type": "ineq", "fun": lambda u: -margins(u)}
    nearest = minimize(lambda u: u @ u, np.ones(n), constraints=failed, tol=1e-10)
    found = joint_point([part(i, 10 ** rng.uniform(-6, 6)) for i in range(count)], np.zeros(n))
    assert found.u == pytest.approx(nearest.x, abs=3e-3)
    assert list(found.multipliers > 0) == list(np.abs(margins(nearest.x)) < 1e-6)


def test_a_part_that_has_already_failed_is_not_active_but_still_counts():
    def far(x1, x2):
        return np.exp(1) - np.exp(x1 + x2)

    found = rk.parallel_system({"a": standard("2 - x1"), "b": rk.Problem({"x1": N, "x2": N}, far)})
    exact = integrate.quad(lambda t: math.exp(-(t**2) / 2) * ndtr(t - 1), 2, 12)[0] / math.sqrt(2 * math.pi)
    assert found.active == ("a",)
    assert found.u == pytest.approx([2, 0], abs=1e-3)
    assert found.pf == pytest.approx(exact, rel=1e-3)


def test_two_bars_in_their_own_units_against_simulation():
    load = rk.Gumbel(mean=1e5, cov=0.25)
    steel, timber = rk.Lognormal(mean=2.1e8, cov=0.08), rk.Weibull(mean=230, cov=0.15)
    parts = {
        "steel": rk.Problem(
            {"fy": steel, "A": 1e-3, "S": load}, "fy * A - S", correlation={("fy", "S"): 0.2}
        ),
        "timber": rk.Problem({"S": load, "R": timber}, lambda R, S: R - S / 1000),
    }
    variables = parts["steel"].variables | parts["timber"].variables
    both = rk.Problem(variables, "max(fy * A - S, R - S / 1000)", correlation={("fy", "S"): 0.2})
    found = rk.parallel_system(parts)
    assert found.pf == pytest.approx(rk.monte_carlo(both, samples=3 * 10**6, seed=1).pf, rel=0.08)
    assert found.active == ("steel", "timber")
    assert found.x["fy"] * 1e-3 == pytest.approx(found.x["S"], rel=1e-3)
    assert 1000 * found.x["R"] == pytest.approx(found.x["S"], rel=1e-3)
    assert "only first order" in repr(found)


def test_the_planes_are_taken_where_the_parts_fail_together():
    found = parallel("2 - x1 - 0.1 * x2^2", "2.5 - x2")
    exact = integrate.quad(lambda t: math.exp(-(t**2) / 2) * ndtr(0.1 * t**2 - 2), 2.5, 12)[0]
    assert found.pf == pytest.approx(exact / math.sqrt(2 * math.pi), rel=0.05)
    assert ndtr(-2) * ndtr(-2.5) < found.pf / 4  # which the parts' own planes would give


def test_parts_that_never_fail_together():
    found = parallel("2 - x1", "2 + x1")
    assert (found.pf, found.u, found.active) == (0, None, ())
    assert "0.000e+00" in repr(found)
    with pytest.raises(rk.ConvergenceError, match="no point at which all"):
        parallel("2 - x1 + 0.1 * x2^2", "2 + x1")


def test_an_origin_that_fails_and_plain_probabilities():
    found = parallel("-1 - x1", "-2 - x2")
    assert (found.pf, found.distance, found.active) == (pytest.approx(ndtr(1) * ndtr(2)), 0, ())
    assert rk.parallel_system([0.1, 0.02, 1]).pf == pytest.approx(0.002, rel=1e-12)
    assert rk.parallel_system([0.1, 0]).pf == 0
    mixed = rk.parallel_system({"bar": standard("2 - x1"), "alarm": 0.1})
    assert (mixed.pf, mixed.x["x1"]) == pytest.approx((0.1 * ndtr(-2), 2))
