"""An nbgrader course with model homeworks, and the step of its marking that says who handed a notebook in."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jupytext
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.utils import is_grade

from relkit.workbook.copies import write_file
from relkit.workbook.notebooks import to_bytes

MODELS = Path(__file__).parent / "homework"
PLAIN_CELL = {"schema_version": 3, "grade": False, "solution": False, "locked": False, "task": False}
QUIET = 'import warnings; warnings.simplefilter("ignore")'  # nbgrader gives no marks to a test that warns


def write_course(folder: Path) -> Iterator[str]:
    """Write the files that the folder lacks."""
    files = {folder / path.stem: path.read_bytes() for path in MODELS.glob("*.in")}
    for path in sorted(MODELS.glob("*.md")):
        homework = jupytext.read(path)
        homework.metadata.pop("jupytext")
        for cell in homework.cells:
            if "nbgrader" in cell.metadata:
                cell.metadata.nbgrader = PLAIN_CELL | cell.metadata.nbgrader
        files[folder / "source" / path.stem / f"{path.stem}.ipynb"] = to_bytes(homework)
    for path, content in files.items():
        if path.exists():
            yield f"Kept your {path}."
        else:
            write_file(path, content)
            yield f"Wrote {path}"
    yield "Its README.md leads from here to the marks."


class NameTheStudent(NbGraderPreprocessor):
    """In each test, put nbgrader's ID of the student in place of STUDENT, whatever the notebook says.

    Each test also starts by running the locked cell `numbers` again, which undoes any change to its names.
    """

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        student = repr(resources["nbgrader"]["student"])
        code = [cell for cell in nb.cells if cell.cell_type == "code" and "nbgrader" in cell.metadata]
        numbers = [cell.source for cell in code if cell.metadata.nbgrader.get("grade_id") == "numbers"]
        for cell in code:
            if is_grade(cell) and not cell.metadata.nbgrader.get("solution"):
                cell.source = re.sub(
                    r"\bSTUDENT\b", lambda _: student, "\n".join([QUIET, *numbers, cell.source])
                )
        return nb, resources
