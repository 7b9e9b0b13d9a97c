import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

import relkit as rk
from relkit.exercises import check
from relkit.exercises.checking import exercises_of
from relkit.workbook.notebooks import SOLUTION, lessons

NUMBERS = [str(int(path.name.partition("_")[0])) for path in lessons()]


def exercises_in(path):
    """The numbers that a lesson's own cells check, in order."""
    code = [cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    return re.findall(r'check\("([\d.]+)"', "\n".join(code))


def test_every_exercise_stands_once_in_the_lessons():
    asked = [number for path in lessons() for number in exercises_in(path)]
    assert sorted(asked) == sorted(number for lesson in NUMBERS for number in exercises_of(lesson))


@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_every_folded_solution_passes_its_check(path, monkeypatch):
    """Each is run where it stands, as if pasted there. The rest of the lesson must survive that too."""
    verdicts, names = {}, {}

    def recording(number, answer):
        verdicts.setdefault(number, []).append(check(number, answer))

    monkeypatch.setattr("relkit.exercises.check", recording)
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    plt.switch_backend("agg")
    with mpl.rc_context():
        for cell in nbformat.read(path, as_version=4).cells:
            if SOLUTION.match(cell.source):
                exec(re.search(r"```python\n(.*?)```", cell.source, re.DOTALL)[1], names)
            elif cell.cell_type == "code" and not cell.source.startswith("widgets."):
                exec(cell.source, names)
    assert list(verdicts) == exercises_in(path)
    assert len(verdicts) >= 6
    for blank, solved in verdicts.values():
        assert "not answered yet" in blank.message
        assert solved, solved.message


@pytest.mark.parametrize("lesson", NUMBERS)
def test_each_usual_wrong_answer_gets_its_own_hint(lesson):
    for number, exercise in exercises_of(lesson).items():
        assert exercise.wrong
        for wrong, hint in exercise.wrong:
            assert check(number, wrong).message == f"Not yet. {hint}"


@pytest.mark.parametrize("number", ["0.1", "0.2", "0.3", "1.4"])
@pytest.mark.parametrize("answer", [None, "three", [], {"a": 1}, np.nan, [[1], [2, 3]], lambda: 1, print])
def test_nonsense_gets_a_hint_and_no_traceback(number, answer):
    assert not check(number, answer)


def test_an_error_in_the_students_function_is_shown_as_text():
    def broken(*arguments):
        raise KeyError("<b>")

    verdict = check("0.2", broken)
    assert "KeyError" in verdict.message
    assert "<b>" not in verdict._repr_html_()


@pytest.mark.parametrize("number", ["99.1", "1.99", "one"])
def test_an_unknown_exercise_is_refused(number):
    with pytest.raises(rk.InputError):
        check(number, 1)
