"""A formula's program written out again: as text, and as MathML, which a browser typesets by itself."""

from relkit.reading.operations import COMPARISONS, Program, fold

# How tightly each operation binds. An argument that binds less tightly than its place needs gets brackets.
_TEST, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(6)
_INFIX = dict.fromkeys(COMPARISONS, _TEST) | {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
Written = tuple[str, int]


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")


def as_text(program: Program) -> str:
    def part(written: Written, needs: int) -> str:
        return written[0] if written[1] >= needs else f"({written[0]})"

    def combine(name: str, parts: list[Written]) -> Written:
        if name in _INFIX:
            level = _INFIX[name]
            return f"{part(parts[0], max(level, _SUM))} {name} {part(parts[1], level + 1)}", level
        if name == "pow":
            return f"{part(parts[0], _ATOM)}^{part(parts[1], _SIGN)}", _POWER
        if name == "negative":
            return f"-{part(parts[0], _SIGN)}", _SIGN
        if name == "°":
            return f"{part(parts[0], _ATOM)}°", _POWER
        return f"{name}({', '.join(text for text, _ in parts)})" if parts else name, _ATOM

    return fold(program, lambda item: (item if isinstance(item, str) else _number(item), _ATOM), combine)[0]
