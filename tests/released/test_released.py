"""What a release offered keeps working. The files beside this one record it: add, and never take away."""

import importlib
import json
from functools import reduce
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from released.describe import arguments, members, results

from relkit import widgets
from relkit.exercises import check

HERE = Path(__file__).parent
NAMES, RESULTS, EXPLORERS = (
    json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("names", "results", "explorers")
)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_takes_its_released_arguments(name):
    module, _, path = name.partition(":")
    thing = reduce(getattr, path.split("."), importlib.import_module(module))
    if NAMES[name] is None:
        return
    now = arguments(thing)
    kinds = {argument: kind for argument, kind, _ in now}
    for place, (argument, kind, _) in enumerate(NAMES[name]):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert now[place][:2] == [argument, kind]
        elif kind == "KEYWORD_ONLY":
            assert argument in kinds or "VAR_KEYWORD" in kinds.values()
        else:
            assert kind in kinds.values()
    required = {argument for argument, _, needed in NAMES[name] if needed}
    assert {argument for argument, kind, needed in now if needed and "VAR" not in kind} <= required


def test_results_keep_their_fields():
    for kind, result in results().items():
        assert set(members(result)) >= set(RESULTS[kind]), kind


@pytest.mark.parametrize("name", EXPLORERS)
def test_an_explorer_keeps_its_keywords_state_and_numbers(name):
    released = EXPLORERS[name]
    explorer = getattr(widgets, name)(**released["state"])
    assert explorer.state.items() >= released["state"].items()
    assert explorer.numbers.keys() >= released["numbers"].keys()
    for turn in range(max(map(len, released["settings"].values()))):  # each choice, and both ends of a range
        wanted = {setting: values[turn % len(values)] for setting, values in released["settings"].items()}
        explorer.set(**wanted)
        assert explorer.state.keys() >= wanted.keys()


@pytest.mark.parametrize("path", sorted(HERE.glob("lesson_*.txt")), ids=lambda path: path.stem)
def test_a_saved_lesson_runs_and_its_solutions_are_still_right(path, monkeypatch):
    """The file holds the code cells of a released lesson, and its solutions, in order."""
    verdicts, names = {}, {}
    monkeypatch.setattr("relkit.exercises.check", lambda n, answer: verdicts.update({n: check(n, answer)}))
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    plt.switch_backend("agg")
    with mpl.rc_context():
        for cell in path.read_text(encoding="utf-8").split("\n# %%\n"):
            if not (cell.startswith("widgets.") and cell.strip().endswith("()")):  # those are tested above
                exec(cell, names)
    assert len(verdicts) >= 6
    assert {number: verdict.message for number, verdict in verdicts.items() if not verdict} == {}
