from itertools import combinations, product

import numpy as np
import pytest
from checked import standard
from scipy import stats

import relkit as rk

BRIDGE = [[1, 2], [4, 5], [1, 3, 5], [2, 3, 4]]


def test_a_bridge_of_independent_parts_against_every_case():
    p = np.array([0.1, 0.2, 0.3, 0.05, 0.5])
    cases = [np.array(case) for case in product([False, True], repeat=5)]
    failing = [case for case in cases if any(case[np.array(cut) - 1].all() for cut in BRIDGE)]
    exact = sum(np.where(case, p, 1 - p).prod() for case in failing)
    assert rk.system(p, BRIDGE).pf == pytest.approx(exact, rel=1e-12)
    planes = [standard(f"{stats.norm.isf(p[i])} - x{i + 1}", 5) for i in range(5)]
    assert rk.system(planes, BRIDGE).pf == pytest.approx(exact, rel=2e-3)


def test_four_out_of_nine():
    found = rk.system([1e-3] * 9, combinations(range(1, 10), 4))
    assert found.pf == pytest.approx(stats.binom.sf(3, 9, 1e-3), rel=1e-10)


def test_curved_parts_with_a_common_load_against_simulation():
    variables = {f"R{i}": rk.Lognormal(mean=150 + 10 * i, cov=0.12) for i in range(1, 6)}
    variables["S"] = rk.Gumbel(mean=100, cov=0.2)
    found = rk.system([rk.Problem(variables, f"R{i} - S") for i in range(1, 6)], BRIDGE)
    g = "min(" + ", ".join("max(" + ", ".join(f"R{i}" for i in cut) + ")" for cut in BRIDGE) + ") - S"
    assert found.pf == pytest.approx(
        rk.monte_carlo(rk.Problem(variables, g), samples=10**6, seed=1).pf, rel=0.05
    )
    assert found.simple_bounds[0] < found.pf < found.simple_bounds[1]
    assert "only first order" in repr(found)


def test_series_and_parallel_are_special_cases():
    parts = {"a": standard("3 - x1"), "b": standard("4 - x1 - x2"), "c": standard("7 - 2 * x1 + x2")}
    assert rk.system(parts, [["a"], ["b"], ["c"]]).pf == pytest.approx(rk.series_system(parts).pf, rel=1e-3)
    assert rk.system(parts, [["a", "b", "c"]]).pf == pytest.approx(rk.parallel_system(parts).pf)


def test_cut_sets_that_add_nothing_are_dropped():
    found = rk.system({"a": 0.1, "b": 0.2, "c": 0.3}, [["a", "b", "a"], ["b", "a"], ["c"], ["c", "a"]])
    assert sorted(found.cut_sets.values()) == pytest.approx([0.02, 0.3])


def test_a_part_in_no_cut_set_is_named():
    with pytest.warns(rk.RelkitWarning, match="No cut set holds weld"):
        rk.system({"bolt": 0.1, "weld": 0.2}, [["bolt"]])


@pytest.mark.parametrize(
    ("cut_sets", "cause"),
    [([["a", "x"]], "'x', which is no part"), (["a", "b"], "list of lists"), ("ab", "list of lists")]
    + [(None, "list of lists"), ([], "at least one"), ([["a"], []], "at least one")],
)
def test_bad_cut_sets(cut_sets, cause):
    with pytest.raises(rk.InputError, match=cause):
        rk.system({"a": 0.1, "b": 0.2}, cut_sets)


@pytest.mark.parametrize(
    "combine", [rk.series_system, rk.parallel_system, lambda parts: rk.system(parts, [["tie"], ["bolt"]])]
)
def test_a_system_repeats_the_warnings_of_its_parts(combine):
    variables = dict.fromkeys("ab", rk.Normal(mean=0, std=1))
    with pytest.warns(rk.RelkitWarning, match="In part tie: Other failure modes matter"):
        result = combine({"bolt": 0.01, "tie": rk.Problem(variables, "min(3 - a, 3 - b)")})
    assert f"Warning: {result.warnings[0]}" in repr(result)
