"""Each student's own numbers for a task."""

import hashlib
import math
import unicodedata
from decimal import Decimal
from numbers import Integral

from relkit.errors import InputError

STEPS = 100  # a range is cut into at least this many round steps, and fewer than ten times as many


def personal(student: str | int, task: str, **ranges: tuple[float, float]) -> dict[str, float]:
    """A round number from each range, as in `personal("s1234", "beam", load=(80, 160))`.

    It depends on the student, the task, and that range and its name alone, and is the same on any machine.
    The ID's letter case, and spaces around it, do not matter.
    """
    if not isinstance(student, str | Integral) or not str(student).strip():
        raise InputError(f'Give your student ID in quotes, such as "s1234", and not {student!r}.')
    who = unicodedata.normalize("NFKC", str(student)).strip().casefold()
    return {name: _draw(f"{who}\n{task}\n{name}", *_ends(name, ends)) for name, ends in ranges.items()}


def _ends(name: str, ends: tuple[float, float]) -> tuple[Decimal, Decimal]:
    try:
        low, high = (Decimal(repr(float(end))) for end in ends)
        if not isinstance(ends, str) and low < high and (high - low).is_finite():
            return low, high
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise InputError(f"{name} needs a range with the lower end first, such as (80, 160), and not {ends!r}.")


def _draw(key: str, low: Decimal, high: Decimal) -> float:
    """By a hash and in decimals, since a generator or a float's last digit can change between machines."""
    step = Decimal(10) ** ((high - low) / STEPS).adjusted()
    first, last = math.ceil(low / step), math.floor(high / step)
    chance = int.from_bytes(hashlib.sha256(key.encode()).digest())
    return float((first + chance % (last - first + 1)) * step)
