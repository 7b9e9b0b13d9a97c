"""The lessons' exercises, found by their numbers."""

from importlib import import_module
from pathlib import Path
from typing import Any

from relkit.exercises.exercise import Exercise, Verdict
from relkit.model.checks import check_choice


def exercises_of(lesson: str) -> dict[str, Exercise]:
    """The exercises whose numbers start with this lesson's, such as "4" or "12"."""
    modules = sorted(path.stem for path in Path(__file__).parent.glob("lesson_*.py"))
    by_number = {str(int(module.removeprefix("lesson_"))): module for module in modules}
    check_choice("The lesson", lesson, by_number)
    return import_module(f"relkit.exercises.{by_number[lesson]}").EXERCISES


def check(number: str | Exercise, answer: Any) -> Verdict:
    """Check the answer to an exercise, such as "1.3". Three dots stand for no answer yet."""
    if isinstance(number, Exercise):
        return number.check(answer)
    exercises = exercises_of(str(number).partition(".")[0])
    check_choice("The exercise", str(number), exercises)
    return exercises[str(number)].check(answer, f"Exercise {number}")
