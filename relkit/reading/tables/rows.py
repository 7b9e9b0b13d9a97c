"""From rows of cells to variables."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from relkit.errors import InputError
from relkit.model.distributions import FAMILIES, Distribution
from relkit.model.variables import MAX_VARIABLES
from relkit.reading.tables.numbers import is_number, marks_shown, number
from relkit.reading.tables.text import HEADER_ROWS, Rows
from relkit.reading.tables.words import (
    DISTRIBUTIONS,
    LABELS,
    Column,
    columns_of,
    key,
    missing,
    names_a_distribution,
)
from relkit.reading.tables.workbook import Unreadable

BLANK = ("", "-", "–", "—", "n/a", "na", "nan")
Record = dict[str, str]  # a row's cells by column


@contextmanager
def _in_row(number: int, name: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Row {number}{f' ({name[:60]!r})' if name else ''}: {error}") from None


def variables_of(rows: Rows, separator: str | None, decimal: str | None) -> dict[str, Distribution | float]:
    """Read the rows under the header. The separator is None for a workbook."""
    top = _header(rows)
    with _in_row(top + 1):
        columns = columns_of(rows[top])
    records: dict[int, Record] = {}
    for at, row in enumerate(rows[top + 1 :], start=top + 2):
        with _in_row(at):
            if record := _record(row, rows[top], columns, separator):
                records[at] = record
            if len(records) > MAX_VARIABLES:
                raise InputError(f"the table has more than {MAX_VARIABLES:,} variables, which is the limit.")
    if not records:
        raise InputError(f"There are no variables under the header in row {top + 1}.")

    shown = marks_shown(record[column] for record in records.values() for column in ("mean", "std", "cov"))
    shown = shown or ({"."} if separator == "," else set())
    # Under "CoV (%)", a column with nothing from 1 up may hold fractions after all.
    percent = "cov" in columns and columns["cov"].unit == "%"
    doubtful = percent and not any(re.match("[1-9][^eE%]*$", record["cov"]) for record in records.values())
    variables: dict[str, Distribution | float] = {}
    for at, record in records.items():
        name = record["name"]
        with _in_row(at, name):
            if name in variables:
                first = next(at for at, other in records.items() if other["name"] == name)
                raise InputError(f"row {first} has the same name.")
            values = {
                column: number(record[column], column, decimal, shown, percent=percent and column == "cov")
                for column in ("mean", "std", "cov")
                if column == "mean" or record[column]
            }
            _check_per_cent(record, values, percent, doubtful)
            variables[str(name)] = _variable(record["distribution"], values)
    return variables


def _header(rows: Rows) -> int:
    if not any(map(any, rows)):
        raise InputError("The table is empty.")
    lacks = [missing(row) for row in rows[:HEADER_ROWS]]
    top = lacks.index(min(lacks, key=len))
    if lacks[top]:
        nearest = f"Row {top + 1} lacks {' and '.join(sorted(lacks[top]))}. " * (len(lacks[top]) < 3)
        raise InputError(
            f"There is no header in the first {HEADER_ROWS} rows. {nearest}"
            "It needs the columns name, distribution, mean, and std or cov."
        )
    return top


def _record(row: list[str], header: list[str], columns: dict[str, Column], separator: str | None) -> Record:
    """The cells that are used, or nothing for an empty row or a remark."""
    record = dict.fromkeys(LABELS, "") | {name: row[i] for name, (i, _) in columns.items() if i < len(row)}
    record |= {name: "" for name in ("distribution", "std", "cov") if record[name].lower() in BLANK}
    if not any(row) or _is_remark(row, record["name"], separator):
        return {}
    if separator and len(row) == 1 and not row[0].isidentifier() and names_a_distribution(row[0]):
        raise InputError(f"its cells are not separated by {separator!r}, as the header's are.")
    if not any(record.values()):
        return {}
    for column, cell in record.items():
        if isinstance(cell, Unreadable):
            raise InputError(f"the {column} is {cell}.")
    # A decimal comma, or a space between thousands, may have cut a number in two and shifted the rest.
    labelled = max(i for i, label in enumerate(header) if label) + 1
    end = max(columns[name].place for name in ("mean", "std", "cov") if name in columns) + 1
    spill = row[end : end + 1] if len(row) > len(header) else row[labelled:]
    if separator and any(row[len(header) :]) or separator == "," and any(map(is_number, spill)):
        raise InputError(
            "it has more cells than the header. Put quotes round a cell that holds the separator."
        )
    if separator == " " and len(row) < len(header) and (record["std"] or record["cov"]):
        raise InputError("it has fewer cells than the header. Between spaces, write - for an empty cell.")
    name = record["name"]
    if not name or is_number(name):
        raise InputError(f"the name is {f'a number, {name}' if name else 'empty'}.")
    if re.search("[?\ufffd\0-\x1f]", name):
        raise InputError(f"the name {name[:60]!r} has a control character, or a ? for a lost letter.")
    return record


def _is_remark(row: list[str], name: str, separator: str | None) -> bool:
    """A comment, a code fence, or a lone cell such as "Source: tests" that names no distribution."""
    cells = [" ".join(row)] if separator == " " else list(filter(None, row))
    if len(cells) == 1 and re.match(r"[^:]{1,30}: \S", cells[0]):
        return not names_a_distribution(cells[0])
    return cells[0].startswith(("#", "```")) and (len(cells) == 1 or cells[0] == name)


def _check_per_cent(record: Record, values: dict[str, float], percent: bool, doubtful: bool) -> None:
    if values.get("std") and record["std"].endswith("%") != record["mean"].endswith("%"):
        raise InputError(
            "only one of mean and std is in per cent. For a share of the mean, use a cov column."
        )
    if values.get("cov") and "std" not in values and not record["cov"].endswith("%"):
        typed = values["cov"] * (100 if percent else 1)
        if doubtful and 0 < typed < 1 or not percent and typed >= 2:
            raise InputError(f"the cov could be {typed:g}% or {100 * typed:g}%. Write it with its % sign.")


def _variable(word: str, values: dict[str, float]) -> Distribution | float:
    mean, std, cov = values["mean"], values.get("std"), values.get("cov")
    if word and key(word) not in DISTRIBUTIONS:
        known = ", ".join(family.__name__.lower() for family in FAMILIES)
        raise InputError(f"the distribution {word[:60]!r} is unknown. Use {known} or constant.")
    family = DISTRIBUTIONS.get(key(word))
    if family is None:
        if std or cov:
            raise InputError("a constant has no std or cov." if word else "the distribution is empty.")
        return mean
    if std is None and cov is None:
        raise InputError(f"a {family.__name__} needs a value in a column labelled std or cov.")
    if std is not None and cov is not None and not math.isclose(std, cov * abs(mean), rel_tol=0.01):
        raise InputError(f"the std is {std:g}, but the cov gives {cov * abs(mean):g}. Clear one of them.")
    variable = family(mean=mean, cov=cov) if std is None else family(mean=mean, std=std)
    try:
        variable.to_physical(0.0)  # the first use checks the parameters
    except ArithmeticError:
        raise InputError("the mean and the std are too far apart in size.") from None
    return variable
