import pytest
from scipy import stats

import relkit as rk

R, S = rk.Normal(mean=200, std=15), rk.Normal(mean=100, std=20)  # β = 4, and R* = S* = 164
FIRST = rk.form(rk.Problem({"R": R, "S": S, "k": 1}, "R - k * S"))


def test_factors_on_the_means():
    found = rk.partial_factors(FIRST)
    assert found.roles == {"R": "resistance", "S": "load"}
    assert found.design == pytest.approx({"R": 164, "S": 164})
    assert found.factors == pytest.approx({"R": 200 / 164, "S": 1.64})


def test_factors_on_fractiles():
    found = rk.partial_factors(FIRST, fractiles={"R": 0.05, "S": 0.98})
    assert found.characteristic == pytest.approx({"R": 200 - 1.644854 * 15, "S": 100 + 2.053749 * 20})
    assert found.factors == pytest.approx({"R": 175.32719 / 164, "S": 164 / 141.07498})


def test_a_load_with_a_negative_sign_is_still_a_load():
    found = rk.partial_factors(rk.form(rk.Problem({"R": R, "S": rk.Normal(mean=-100, std=20)}, "R + S")))
    assert (found.roles["S"], found.factors["S"]) == ("load", pytest.approx(1.64))


def test_the_role_follows_g_even_where_correlation_drags_a_resistance_up():
    found = rk.partial_factors(rk.form(rk.Problem({"R": R, "S": S}, "R - S", correlation={("R", "S"): 0.9})))
    assert found.roles == {"R": "resistance", "S": "load"}
    assert found.factors["R"] == pytest.approx(200 / (200 + 100 * (270 - 225) / 85))


def test_no_factor_for_an_unused_variable_or_a_mean_of_zero():
    variables = {"idle": S, "R": R, "e": rk.Normal(mean=0, std=50)}
    found = rk.partial_factors(rk.form(rk.Problem(variables, "R - e", correlation={("idle", "R"): 0.5})))
    assert found.roles == {"idle": "unused", "R": "resistance", "e": "load"}
    assert found.factors["idle"] is found.factors["e"] is None
    assert "no factor" in repr(found)


@pytest.mark.parametrize(
    ("fractiles", "cause"),
    [({"R": 5}, "between 0 and 1"), ({"k": 0.5}, "not 'k'"), (0.05, "by name"), ({"R": "5%"}, "'R'")],
)
def test_bad_fractiles(fractiles, cause):
    with pytest.raises(rk.InputError, match=cause):
        rk.partial_factors(FIRST, fractiles=fractiles)


def test_a_variable_without_a_mean_needs_a_fractile():
    first = rk.form(rk.Problem({"S": stats.cauchy(2)}, "10 - S"))
    with pytest.raises(rk.InputError, match="'S' has no finite mean"):
        rk.partial_factors(first)
    assert rk.partial_factors(first, fractiles={"S": 0.5}).factors["S"] == pytest.approx(5, rel=1e-4)


@pytest.mark.parametrize("g", ["R - S", lambda R, S, W: R - S])
def test_an_unused_gumbel_variable_is_no_resistance(g):
    load = rk.Gumbel(mean=100, cov=0.2)
    found = rk.partial_factors(
        rk.form(rk.Problem({"R": rk.Lognormal(mean=200, cov=0.1), "S": load, "W": load}, g))
    )
    assert (found.roles["W"], found.factors["W"]) == ("unused", None)
