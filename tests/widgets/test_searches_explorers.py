"""The explorers of searches: their numbers against independent values, and the lessons' claims."""

import numpy as np
import pytest

from relkit import widgets


def test_a_fixed_penalty_stops_short_and_a_large_one_is_slow():
    explorer = widgets.TwoPhaseSteps(steps=12)
    assert (explorer.numbers["|u|"], explorer.numbers["h"]) == pytest.approx((2, 0.5), abs=2e-3)
    left = []
    for penalty in 1, 2, 3:
        explorer.set(steps=6, penalty=penalty)
        left.append(explorer.numbers["|u|"])
    assert left == sorted(left)


def test_race():
    explorer = widgets.Race()
    assert explorer.numbers.pop("hlrf") == "no convergence"
    assert sum(text.startswith("2.226") for text in explorer.numbers.values()) == 4
    explorer.set(problem="3: convex")
    assert explorer.numbers["hlrf"] == "2.500 in 6 calls"
    explorer.set(u1=1)
    assert explorer.numbers["hlrf"] == "no convergence"
    explorer.set(problem="4: concave", u1=0)
    assert explorer.numbers["hlrf"].endswith("a saddle")
    assert explorer.numbers["auto"].startswith("1.658")


def test_the_saddles_basin_is_the_line_of_symmetry():
    explorer = widgets.Basins()
    assert all((fate == "a saddle") == (path[0, 0] == path[0, 1]) for fate, path in explorer._map)
    explorer.set(method="auto")
    assert explorer.numbers["starts that reach a design point"] == "100%"


def test_one_step():
    explorer = widgets.OneStep(problem="9: a sharp bend", u1=0, u2=0)
    assert explorer.numbers["p"] == pytest.approx(1 - np.exp(-1952.299 / np.hypot(1500, 1470.15)), rel=1e-4)
    assert explorer.numbers["step taken"] == pytest.approx(1 + explorer.numbers["p"], abs=1e-3)
    explorer.set(u1=-1.7, u2=-1.5)
    assert explorer.numbers["step taken"] < 1


def test_the_first_surrogate_has_a_good_beta_and_bends_the_wrong_way():
    explorer = widgets.ResponseSurface()
    numbers = explorer.numbers
    assert numbers["β"] == pytest.approx(numbers["true β"], abs=2e-3)
    assert numbers["κ"] > 0 > numbers["true κ"]
    explorer.set(points=7)
    assert explorer.numbers["κ"] == pytest.approx(numbers["true κ"], abs=2e-3)
