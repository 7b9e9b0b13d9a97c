"""Between what is typed in the form and a `Problem`, both ways, and from a problem to Python."""

import csv
import io
from collections.abc import Mapping, Sequence

import numpy as np

from relkit.errors import InputError
from relkit.model.distributions import FAMILIES, Distribution
from relkit.model.problem import Problem
from relkit.reading.tables.read import read_variables

KINDS = [*(family.__name__ for family in FAMILIES), "constant"]
MOST_ROWS = 100
Row = Sequence[str]


def variables_of(rows: Sequence[Row]) -> dict[str, Distribution | float]:
    """Read rows of (name, distribution, mean, scatter). A scatter with a % sign is a CoV."""
    variables: dict[str, Distribution | float] = {}
    for name, kind, mean, scatter in rows:
        if not (name + mean + scatter).strip():
            continue
        if not name.strip():
            raise InputError(f"The variable with the mean {mean!r} needs a name.")
        table, column = io.StringIO(), "cov" if "%" in scatter else "std"
        csv.writer(table, delimiter="\t").writerows(
            [["name", "type", "mean", column], [name, kind, mean, scatter]]
        )
        try:
            read = read_variables(table.getvalue(), decimal=None if "," in mean + scatter else ".")
        except InputError as error:
            cause = str(error).split("): ", 1)[-1].replace(", or give decimal='.' or decimal=','", "")
            raise InputError(f"Variable {name.strip()!r}: {cause}") from None
        for repeated in read.keys() & variables.keys():
            raise InputError(f"Two variables are named {repeated!r}.")
        variables |= read
    return variables


def rows_of(variables: Mapping[str, Distribution | float]) -> list[Row]:
    if len(variables) > MOST_ROWS:
        raise InputError(
            f"The form holds {MOST_ROWS} variables, not {len(variables)}. Use rk.read_variables."
        )
    rows: list[Row] = []
    for name, variable in variables.items():
        if not isinstance(variable, Distribution):
            rows.append([name, "constant", f"{variable:.15g}", ""])
        elif type(variable) in FAMILIES:
            cov = variable._given.get("cov")
            scatter = f"{variable.std:.15g}" if cov is None else f"{100 * cov:.15g}%"
            rows.append([name, type(variable).__name__, f"{variable.mean:.15g}", scatter])
        else:
            raise InputError(f"Variable {name!r} is {variable!r}, which the form cannot hold.")
    return rows


def correlations_of(rows: Sequence[Row]) -> dict[tuple[str, str], float]:
    """Read rows of (one name, another, their correlation)."""
    pairs: dict[tuple[str, str], float] = {}
    for first, second, value in ([cell.strip() for cell in row] for row in rows):
        if (first, second) in pairs or (second, first) in pairs:
            raise InputError(f"The correlation of {first!r} and {second!r} is given twice.")
        if first or second or value:
            try:
                pairs[first, second] = float(value.replace(",", ".").replace("−", "-"))
            except ValueError:
                raise InputError(f"The correlation of {first!r} and {second!r} must be a number.") from None
    return pairs


def correlated_pairs(problem: Problem) -> dict[tuple[str, str], float]:
    names, matrix = problem.names, problem.correlation
    return {(names[i], names[j]): float(matrix[i, j]) for i, j in np.argwhere(np.triu(matrix, 1))}


def python_for(problem: Problem) -> str:
    """Names and the formula go through `repr`, so they stay text whatever they hold."""
    lines = ["import relkit as rk", "", "variables = {"]
    lines += [
        f"    {name!r}: {'rk.' * (name in problem.names)}{v!r}," for name, v in problem.variables.items()
    ]
    correlation = f", correlation={pairs!r}" if (pairs := correlated_pairs(problem)) else ""
    lines += [
        "}",
        f"problem = rk.Problem(variables, {problem.g!r}{correlation})",
        "rk.assess(problem, seed=1)",
    ]
    return "\n".join(lines)
