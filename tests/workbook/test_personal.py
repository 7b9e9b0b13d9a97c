import hashlib

import numpy as np
import pytest
from scipy import stats

import relkit as rk
from relkit.exercises import personal


def test_the_numbers_follow_from_a_hash_alone():
    """Marks depend on this never changing: a class may be marked by a later release than it used."""
    chance = int(hashlib.sha256(b"s1234\nbeam\nload").hexdigest(), 16)
    assert personal("s1234", "beam", load=(80, 160), span=(4, 8))["load"] == (800 + chance % 801) / 10


def test_the_way_an_id_is_typed_and_other_ranges_change_nothing():
    load = personal("s1234", "beam", load=(80, 160))["load"]
    assert personal(" S1234 ", "beam", span=(4, 8), load=[80.0, np.int64(160)])["load"] == load
    assert personal(1234, "beam", load=(0, 1)) == personal("1234", "beam", load=(0, 1))


@pytest.mark.parametrize("ends", [(80, 160), (-3, -1), (2e-7, 9e-7), (1e9, 1.0001e9), (0.123456, 0.7)])
def test_the_numbers_fill_their_range_independently(ends):
    drawn = [personal(i, task, a=ends, b=ends) for i in range(500) for task in ("one", "two")]
    a, b = (np.array([numbers[name] for numbers in drawn]) for name in "ab")
    assert ends[0] <= a.min() and a.max() <= ends[1]
    assert stats.kstest(a, stats.uniform(ends[0], ends[1] - ends[0]).cdf).pvalue > 0.001
    assert abs(np.corrcoef(a, b)[0, 1]) < 0.15 and abs(np.corrcoef(a[::2], a[1::2])[0, 1]) < 0.15


@pytest.mark.parametrize("ends", [(8, 4), (4, 4), 4, (1, 2, 3), (0, np.inf), (np.nan, 1), "48", ("a", "b")])
def test_a_bad_range_is_named(ends):
    with pytest.raises(rk.InputError, match="span needs a range"):
        personal("s1234", "beam", span=ends)


@pytest.mark.parametrize("student", [..., None, "", "  ", 1234.0])
def test_a_missing_id_is_asked_for(student):
    with pytest.raises(rk.InputError, match="student ID"):
        personal(student, "beam", span=(4, 8))
