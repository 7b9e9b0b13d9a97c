"""A typed formula for g. It is parsed into a list of NumPy operations, and can never run other code."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from relkit.errors import InputError

MAX_LENGTH = 20_000
MAX_NESTING = 100


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition != 0, if_true, if_false))


def _compare(test: np.ufunc, a: Any, b: Any) -> Any:
    """1 or 0. A comparison with an undefined value stays undefined, so that it cannot pass as safe."""
    return np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b))


_TRIGONOMETRIC = ["sin", "cos", "tan", "sinh", "cosh", "tanh"]
# name: (function, number of arguments); None means two or more
FUNCTIONS: dict[str, tuple[Callable[..., Any], int | None]] = {
    **{name: (getattr(np, name), 1) for name in ["sqrt", "exp", "log", "log10", "abs", *_TRIGONOMETRIC]},
    **{start + name: (getattr(np, "arc" + name), 1) for name in _TRIGONOMETRIC for start in ("a", "arc")},
    **dict.fromkeys(["atan2", "arctan2"], (np.arctan2, 2)),
    **dict.fromkeys(["min", "minimum"], (np.minimum, None)),
    **dict.fromkeys(["max", "maximum"], (np.maximum, None)),
    "where": (_where, 3),
}
_COMPARISONS = {
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal,
    "==": np.equal, "!=": np.not_equal,
}  # fmt: skip
_ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*'*)|(?P<sign>\*\*|[<>=!]=|\S)"
)
_LOOKALIKES = str.maketrans("−–×·⋅µϕ’′", "--***μφ''")  # as pasted from a word processor


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_LOOKALIKES)


class Formula:
    """A parsed formula. Call it with the variables as keywords: numbers or arrays."""

    def __init__(self, text: str, names: Iterable[str]) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"The formula has {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
        self.text = text
        self._program = _Parser(_plain(text), names).parse()

    def __call__(self, /, **values: Any) -> Any:
        stack: list[Any] = []
        for item in self._program:  # postfix order: 2 * x is [2.0, "x", (multiply, 2)]
            if isinstance(item, tuple):
                operation, count = item
                stack[-count:] = [operation(*stack[-count:])]
            else:
                stack.append(values[item] if isinstance(item, str) else item)
        return stack[0]


class _Parser:
    """Recursive descent. Each method reads one level of precedence, from the loosest to the tightest."""

    def __init__(self, text: str, names: Iterable[str]) -> None:
        self.text = text
        self.names = {name: name for name in names}
        self.names = {_plain(name): name for name in self.names} | self.names
        self.tokens = [(match.lastgroup, match.group(), match.start()) for match in _TOKEN.finditer(text)]
        self.tokens.append(("end", "", len(text.rstrip())))
        self.at = self.depth = 0
        self.program: list[Any] = []

    def parse(self) -> list[Any]:
        self.sum()
        if self.peek() in _COMPARISONS:
            self.fail("g is a margin that is negative at failure, not a condition: write R - S for R > S.")
        self.expect("")
        return self.program

    def comparison(self) -> None:
        self.sum()
        if self.peek() in _COMPARISONS:
            test = _COMPARISONS[self.take()]
            self.sum()
            self.program.append((partial(_compare, test), 2))
            if self.peek() in _COMPARISONS:
                self.fail("Comparisons cannot be chained: write (a < x) * (x < b).")

    def sum(self) -> None:
        self.product()
        while self.peek() in ("+", "-"):
            sign = self.take()
            self.product()
            self.program.append((_ARITHMETIC[sign], 2))

    def product(self) -> None:
        self.power()
        while self.peek() in ("*", "/"):
            sign = self.take()
            self.power()
            self.program.append((_ARITHMETIC[sign], 2))

    def power(self) -> None:
        """A signed power. As in algebra, -x^2 is -(x^2), and a^b^c is a^(b^c)."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"The formula is nested more than {MAX_NESTING} levels deep, which is the limit.")
        if self.peek() in ("+", "-"):
            sign = self.take()
            self.power()
            self.program.append((np.negative if sign == "-" else np.positive, 1))
        else:
            self.atom()
            if self.peek() in ("**", "^"):
                self.take()
                self.power()
                self.program.append((np.power, 2))
        self.depth -= 1

    def atom(self) -> None:
        kind, word, _ = self.tokens[self.at]
        if word == "(":
            self.take()
            self.comparison()
            self.expect(")")
        elif kind == "number":
            self.program.append(float(self.take()))
        elif kind != "name":
            self.fail(f"Expected a number, a name or '(', but found {repr(word) if word else 'the end'}.")
        elif self.tokens[self.at + 1][1] == "(":
            self.call(word)
        elif word in self.names:
            self.program.append(self.names[self.take()])
        elif word in ("pi", "π"):
            self.take()
            self.program.append(np.pi)
        elif word in FUNCTIONS:
            self.fail(f"{word} is a function: write {word}(...).")
        else:
            self.fail(f"Unknown name {word!r}. {_suggestion(word, [*self.names, 'pi'])}")

    def call(self, word: str) -> None:
        start = self.at
        if word in self.names and word not in FUNCTIONS:
            self.fail(f"{word!r} is a variable, not a function. To multiply, write {word} * (...).")
        if word not in FUNCTIONS:
            self.fail(f"Unknown function {word!r}. {_suggestion('log' if word == 'ln' else word, FUNCTIONS)}")
        self.take()
        count = 0
        while count == 0 or self.peek() == ",":
            self.take()
            self.comparison()
            count += 1
        self.expect(")")
        function, wanted = FUNCTIONS[word]
        if count != (wanted or max(count, 2)):
            self.at = start
            self.fail(f"{word} takes {wanted or 'at least 2'} argument(s), not {count}.")
        self.program += [(function, count)] if wanted else [(function, 2)] * (count - 1)

    def peek(self) -> str:
        return self.tokens[self.at][1]

    def take(self) -> str:
        self.at += 1
        return self.tokens[self.at - 1][1]

    def expect(self, closing: str) -> None:
        kind, word, _ = self.tokens[self.at]
        if word == closing:
            self.take()
        elif kind == "end":
            self.fail("A ')' is missing.")
        elif kind != "sign" or word == "(":
            self.fail(f"An operator is missing before {word!r}. To multiply, write *.")
        else:
            hints = {",": " Write decimals with a point.", "=": " Type only the right-hand side of g = ..."}
            self.fail(f"Unexpected {word!r}.{hints.get(word, '')}")

    def fail(self, message: str) -> NoReturn:
        """Raise the message, over the part of the formula where it applies."""
        _, word, position = self.tokens[self.at]
        start = max(0, position - 40)
        excerpt = re.sub(r"\s", " ", self.text[start : position + 40])
        raise InputError(f"{message}\n  {excerpt}\n  {' ' * (position - start)}{'^' * len(word[:40] or ' ')}")


def _suggestion(word: str, known: Iterable[str]) -> str:
    def likeness(name: str) -> float:
        return difflib.SequenceMatcher(None, word[:80].lower(), name.lower()).ratio()

    names = list(known)
    nearest = max(names, key=likeness)
    if likeness(nearest) >= 0.5:
        return f"Did you mean {nearest!r}?"
    return f"Known here: {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"
