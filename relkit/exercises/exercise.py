"""An exercise compares an answer with the right one, and with the usual wrong ones."""

import copy
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from numbers import Real
from typing import Any

import numpy as np

from relkit.errors import InputError
from relkit.exercises.slips import CLOSE, is_rounded, number, slip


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


@dataclass(frozen=True, repr=False, eq=False)
class Exercise:
    """A question's answer, and what to say to a student. `check(answer)` gives the verdict.

    right: a number, a list of numbers, a word, or a function.
    why: said after a right answer.
    hint: said after a wrong answer that is not recognised.
    wrong: the usual wrong answers, each paired with what to say to it.
    tolerance: relative, so 0.01 is 1 %.
    trials: for a function, the tuples of arguments on which it is judged.
    unit: that of the answer, such as "kN" or "%", which a student may then type with it.
    """

    right: Any
    why: str = ""
    hint: str = ""
    wrong: Sequence[tuple[Any, str]] = ()
    tolerance: float = 0.01
    trials: Sequence[tuple[Any, ...]] = ()
    unit: str = ""

    def __post_init__(self) -> None:
        """Find the author's slips here, before a student is blamed for them."""
        for name in "why", "hint", "unit":
            if not isinstance(getattr(self, name), str):
                raise InputError(f"{name} must be text, not {getattr(self, name)!r}.")
        if not (isinstance(self.tolerance, Real) and 0 <= self.tolerance < 1):
            raise InputError(f"tolerance is a fraction, such as 0.02 for 2 %, not {self.tolerance!r}.")
        if not _is_list_of(self.trials, tuple):
            raise InputError("trials is a list of tuples of arguments: [(1, 2), (3, 4)], or [(1,), (3,)].")
        if callable(self.right) != bool(self.trials):
            raise InputError("A function as the right answer needs trials, and trials need a function.")
        if isinstance(self.right, str) and re.fullmatch(r"[-+\d]*[.,%e][-\d e%]+|\d+ ?%|\s*", self.right):
            raise InputError(f"right is the text {self.right!r}. Give a word, or a number without quotes.")
        if not isinstance(self._target, str) and not (self._target.size and np.isfinite(self._target).all()):
            raise InputError(f"The right answer must be finite numbers, but it gives {self._target}.")
        if isinstance(self.wrong, Mapping):
            object.__setattr__(self, "wrong", list(self.wrong.items()))
        if not _is_list_of(self.wrong, tuple | list) or any(
            len(pair) != 2 or not isinstance(pair[1], str) for pair in self.wrong
        ):
            raise InputError('wrong is a list of pairs, such as [(2.5, "That is FORM\'s value.")].')
        for wrong, hint in self.wrong:
            if self._matches(self._authors(wrong, f"The wrong answer for {hint!r}"), self._target):
                raise InputError(f"The wrong answer for {hint!r} would pass as right. Tell the two apart.")

    def __repr__(self) -> str:
        return "An exercise. Give your answer to its .check(...)."  # and not the answer itself

    def check(self, answer: Any, name: str = "This exercise") -> Verdict:
        """Judge an answer. Three dots stand for no answer yet."""
        try:
            outcome = self._outcome(answer)
        except InputError as error:
            return Verdict(False, f"Not yet. {error}")
        if outcome is ...:
            return Verdict(False, f"{name} is not answered yet.")
        if self._matches(outcome, self._target):
            return Verdict(True, f"✓ Right. {self.why}".strip())
        for wrong, hint in self.wrong:
            if self._matches(outcome, self._outcome(wrong)):
                return Verdict(False, f"Not yet. {hint}")
        if self.trials and self._matches(outcome, self._target, CLOSE) and is_rounded(outcome, self._target):
            return Verdict(True, f"✓ Right, though it is better to round only when you print. {self.why}")
        return Verdict(False, f"Not yet. {self._slip(outcome) or self.hint}".strip())

    @cached_property
    def _target(self) -> Any:
        return self._authors(self.right, "The right answer")

    def _authors(self, answer: Any, label: str) -> Any:
        try:
            if (outcome := self._outcome(answer)) is ...:
                raise InputError("It is still three dots.")
        except InputError as error:
            raise InputError(f"{label} cannot be used. {error}") from None
        return outcome

    def _outcome(self, answer: Any) -> Any:
        """A word, an array of numbers, or three dots."""
        if answer is ... or isinstance(answer, list | tuple) and any(part is ... for part in answer):
            return ...
        if isinstance(self.right, str):
            return str(answer).strip(" ().\"'").lower()
        parts = [self._call(answer, arguments) for arguments in self.trials] or [answer]
        if any(part is ... for part in parts):
            return ...
        try:
            values = [value for part in parts for value in np.ravel(np.array(part, dtype=object))]
            return np.array([number(value, self.unit) for value in values])
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError):
            kind = type(parts[0]).__name__
            raise InputError(f"It takes a number or a list of numbers, and this is a {kind}.") from None

    def _call(self, function: Any, arguments: tuple[Any, ...]) -> Any:
        if not callable(function):
            raise InputError("Pass the function itself, without brackets after its name.")
        arguments = tuple(copy.copy(a) if isinstance(a, np.ndarray | list | dict) else a for a in arguments)
        try:
            with np.errstate(all="ignore"):
                result = function(*arguments)
        except Exception as error:
            raise InputError(f"The function raised {type(error).__name__}: {error}.") from None
        if result is None:
            raise InputError("The function returns nothing. End it with return, not with print.")
        return result

    def _matches(self, outcome: Any, target: Any, tolerance: float = 0) -> bool:
        if isinstance(target, str):
            return bool(outcome == target)
        # Rounding error may stand for a zero, but zero may not stand for a small probability.
        slack = 1e-12 * (abs(target).max(initial=0) * bool(self.trials) + (target == 0))
        share = max(tolerance, self.tolerance, 1e-12)
        return outcome.shape == target.shape and bool(np.isclose(outcome, target, share, slack).all())

    def _slip(self, outcome: Any) -> str:
        if isinstance(outcome, str):
            return ""
        if outcome.size == self._target.size:
            said = slip(outcome, self._target, self.tolerance)
            return said and said + f" The answer is asked in {self.unit}." * bool(self.unit)
        if self.trials:
            return (
                f"The function returns too {'many' if outcome.size > self._target.size else 'few'} numbers."
            )
        if self._target.size == 1:
            return "Give one number, with a point for its decimals."
        return f"Give a list of {self._target.size} numbers."


def _is_list_of(items: Any, kind: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)
