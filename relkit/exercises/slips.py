"""Reading a student's numbers, and naming the slips that any exercise may meet."""

import math
import re
import unicodedata
from decimal import Decimal
from typing import Any

import numpy as np

from relkit._types import Array
from relkit.errors import InputError

CLOSE = 0.01  # rounding within this share does not make a right function wrong
_QUANTITY = re.compile(
    r"([-+]?\d*[.,]?\d+\.?)(?:\s*(?:[eE]|[x×*·]\s*10\s*(?:\^|\*\*)?)\(?([-+]?\d+)\)?)?(.*)"
)
_FACTORS = {
    -1.0: "The size is right, but the sign is not.",
    180 / math.pi: "That is in degrees. Give it in radians.",
    math.pi / 180: "That is in radians. Give it in degrees.",
    **{
        10.0 ** (sign * power): f"The digits are right, but it is {10**power:,} times too {size}. Check "
        + ("the units, and per cent against a fraction." if power == 2 else "the units and powers of ten.")
        for power in range(1, 13)
        for sign, size in [(1, "large"), (-1, "small")]
    },
}


def _plain(text: str) -> str:
    text = re.sub(r"[\s^·*]", "", unicodedata.normalize("NFKC", text))
    return re.sub(r"^deg(rees?)?$", "°", re.sub("^percent$", "%", text))


def number(answer: Any, unit: str) -> float:
    """A number, or one typed as text, such as "2.1 %", "1,5 kN" or "3 × 10^-4"."""
    if not isinstance(answer, str):
        return float(answer)
    if not (found := _QUANTITY.fullmatch(unicodedata.normalize("NFKC", answer).replace("−", "-").strip())):
        raise InputError("Give a number.")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", found[1]):
        raise InputError("Write decimals with a point, and thousands with no separator.")
    value, typed = float(f"{found[1].replace(',', '.')}e{found[2] or 0}"), _plain(found[3])
    if typed in ("", _plain(unit)):
        return value
    if typed == "%" and not unit:
        return value / 100
    raise InputError(f"Give the number alone, in {unit or 'the unit that the question asks for'}.")


def is_rounded(given: Array, right: Array) -> bool:
    """Whether each value is the right one, to as many digits as it shows."""
    if not (np.isfinite(given).all() and given.any()):
        return False
    places = [10.0 ** int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent) for value in given]
    return bool((abs(given - right) <= 0.5 * np.array(places) + 1e-12 * abs(right)).all())


def slip(given: Array, right: Array, tolerance: float) -> str:
    """What is amiss with numbers that are nearly the right ones, or "" if they are not."""

    def near(a: Array, b: Array, share: float = tolerance) -> bool:
        return bool(np.allclose(a, b, rtol=share, atol=0))

    off = ~np.isclose(given, right, rtol=tolerance, atol=0)
    for factor, message in _FACTORS.items():
        if near(given[off], factor * right[off], min(max(tolerance, CLOSE), 0.05)):
            return message if off.all() else f"Some of the numbers are right. For the rest: {message}"
    if near(np.sort(given), np.sort(right)):
        return "The numbers are right, but not in that order."
    if is_rounded(given[off], right[off]):
        return "That is rounded too far. Keep more digits."
    return "That is close. Has something been rounded on the way?" if near(given, right, CLOSE) else ""
