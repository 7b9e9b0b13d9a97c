"""How many students have a classmate whose answer would pass: python benchmarks/homework.py [NOTEBOOK ...]

It runs each source notebook, by default the models, for classes of 60, and offers each test every classmate's
answer. It stops if the notebook's own solution fails for a student. Exits 1 if a share is over 5 %.
"""

import sys
import tempfile
from pathlib import Path
from unittest import mock

import nbformat

from relkit.exercises import Exercise
from relkit.workbook.course import write_course

CLASS, CLASSES = 60, 10
MOST = 0.05


def checks_of(path: Path, student: str) -> list[tuple[Exercise, object]]:
    """Each exercise that the notebook checks for this student, and the answer that it is given."""
    names: dict[str, object] = {}
    with mock.patch.object(Exercise, "check", autospec=True, side_effect=Exercise.check) as check:
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
                names["STUDENT"] = student
    return [call.args[:2] for call in check.call_args_list]


def shares(path: Path, classes: int = CLASSES) -> list[float]:
    """For each question, the share of students who could pass it with the answer of some classmate."""
    could_copy = []
    for number in range(classes):
        students = [checks_of(path, f"s{1000 + CLASS * number + i}") for i in range(CLASS)]
        for own in students:
            others = [other for other in students if other is not own]
            could_copy.append(
                [any(exercise.check(other[i][1]) for other in others) for i, (exercise, _) in enumerate(own)]
            )
    return [sum(question) / len(question) for question in zip(*could_copy, strict=True)]


def main() -> int:
    worst = 0.0
    with tempfile.TemporaryDirectory() as models:
        list(write_course(Path(models)))
        for path in map(Path, sys.argv[1:] or sorted(Path(models).glob("source/*/*.ipynb"))):
            found = shares(path)
            print(f"{path.stem}:", ", ".join(f"{share:.1%}" for share in found))
            worst = max(worst, *found)
    return int(worst > MOST)


if __name__ == "__main__":
    sys.exit(main())
