"""The errors that relkit raises, and its one kind of warning."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any


class RelkitError(Exception):
    """The base of every error that relkit raises."""


class InputError(RelkitError, ValueError):
    """The input cannot be used. The message names the cause."""


class ConvergenceError(RelkitError):
    """An iteration did not converge. `history` holds what it did, so that it can be plotted."""

    def __init__(self, message: str, history: Sequence[Any] = (), calls: int = 0) -> None:
        super().__init__(message)
        self.history = tuple(history)
        self.calls = calls


class RelkitWarning(UserWarning):
    """A result was computed, but something about it needs a look."""


def warn(messages: Iterable[str]) -> None:
    """Raise each as a `RelkitWarning`, at the line that called the public function that calls this."""
    for message in messages:
        warnings.warn(message, RelkitWarning, stacklevel=3)
