import numpy as np
import pytest
from scipy import stats

import relkit as rk


@pytest.mark.parametrize(("name", "one", "fifty"), [("RC1", 4.2, 3.3), ("RC2", 4.7, 3.8), ("RC3", 5.2, 4.3)])
def test_the_classes_of_en_1990_are_as_printed(name, one, fifty):
    assert rk.target_beta(reliability_class=name) == one
    assert rk.target_beta(reliability_class=name, years=50.0) == fifty


@pytest.mark.filterwarnings("ignore:The target of")
@pytest.mark.parametrize("choice", [{}, {"reliability_class": "RC3"}, {"limit_state": "serviceability"}])
@pytest.mark.parametrize("years", [0.25, 30, 100])
def test_another_period_takes_the_years_to_be_independent(choice, years):
    survives = stats.norm.cdf(rk.target_beta(**choice)) ** years
    assert rk.target_beta(**choice, years=years) == pytest.approx(stats.norm.ppf(survives))


@pytest.mark.parametrize("name", ["RC1", "RC2", "RC3"])
def test_a_longer_period_warns_and_never_has_a_higher_target(name):
    with pytest.warns(rk.RelkitWarning, match="independent.*for one year too") as said:
        targets = [rk.target_beta(reliability_class=name, years=n) for n in (0.5, 1, 2, 40, 49, 50, 51, 99)]
    assert len(said) == 5
    assert np.all(np.diff(targets) <= 0)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"reliability_class": "RC4"}, "'RC1', 'RC2', 'RC3'"),
        ({"reliability_class": "RC2", "cost": "low"}, "class alone"),
        ({"reliability_class": "RC2", "limit_state": "serviceability"}, "only for an ultimate"),
        ({"years": 0}, "years must be a positive number"),
    ],
)
def test_bad_choices_are_refused(choice, message):
    with pytest.raises(rk.InputError, match=message):
        rk.target_beta(**choice)
