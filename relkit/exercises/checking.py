"""Comparing an answer with the right one, and with the usual wrong ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from relkit.model.checks import check_choice


@dataclass(frozen=True)
class Exercise:
    """`right` is a number, a list of numbers, a word, or a function. A function is judged by what it returns
    for each tuple of arguments in `trials`. `wrong` pairs the usual wrong answers with what to say to
    them."""

    right: Any
    why: str
    hint: str
    wrong: Sequence[tuple[Any, str]]
    tolerance: float = 0.01  # relative
    trials: Sequence[tuple[Any, ...]] = ()

    def outcome(self, answer: Any) -> Any:
        if self.trials:
            results = [
                answer(*(np.copy(a) if isinstance(a, np.ndarray) else a for a in args))
                for args in self.trials
            ]
            return ... if any(result is ... for result in results) else np.hstack(results).astype(float)
        return (
            str(answer).strip(" ().").lower()
            if isinstance(self.right, str)
            else np.ravel(answer).astype(float)
        )

    def matches(self, outcome: Any, expected: Any) -> bool:
        target = self.outcome(expected)
        if isinstance(target, str):
            return bool(outcome == target)
        return outcome.shape == target.shape and np.allclose(outcome, target, rtol=self.tolerance, atol=1e-12)


@dataclass(frozen=True, repr=False)
class Verdict:
    """What the check says. It is true if the answer is right."""

    right: bool
    message: str

    def __bool__(self) -> bool:
        return self.right

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        color = "#009e73" if self.right else "#e69f00"
        return f'<div style="border-left:4px solid {color};padding:2px 8px">{escape(self.message)}</div>'


def exercises_of(lesson: str) -> dict[str, Exercise]:
    """The exercises whose numbers start with this lesson's, such as "4" or "12"."""
    modules = sorted(path.stem for path in Path(__file__).parent.glob("lesson_*.py"))
    by_number = {str(int(module.removeprefix("lesson_"))): module for module in modules}
    check_choice("The lesson", lesson, by_number)
    return import_module(f"relkit.exercises.{by_number[lesson]}").EXERCISES


def check(number: str, answer: Any | Callable[..., Any]) -> Verdict:
    """Check the answer to an exercise, such as "1.3". Three dots stand for no answer yet."""
    exercises = exercises_of(str(number).partition(".")[0])
    check_choice("The exercise", str(number), exercises)
    exercise = exercises[str(number)]
    if exercise.trials and not callable(answer) and answer is not ...:
        return Verdict(False, "Pass the function itself, without brackets after its name.")
    try:
        is_blank = answer is ... or isinstance(answer, list | tuple) and any(part is ... for part in answer)
        with np.errstate(all="ignore"):
            outcome = ... if is_blank else exercise.outcome(answer)
    except Exception as error:
        problem = (
            f"Your function raised {type(error).__name__}: {error}." if exercise.trials else "Give numbers."
        )
        return Verdict(False, f"Not yet. {problem} {exercise.hint}")
    if outcome is ...:
        return Verdict(False, f"Exercise {number} is not answered yet.")
    if exercise.matches(outcome, exercise.right):
        return Verdict(True, f"✓ Right. {exercise.why}")
    hints = (hint for wrong, hint in exercise.wrong if exercise.matches(outcome, wrong))
    return Verdict(False, f"Not yet. {next(hints, exercise.hint)}")
