"""The self-checks. The answers are in the module of each lesson, so look there only if you mean to."""

from relkit.exercises.checking import check
from relkit.exercises.exercise import Exercise
from relkit.exercises.personal import personal

__all__ = ["Exercise", "check", "personal"]
