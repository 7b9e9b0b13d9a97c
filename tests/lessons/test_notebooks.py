"""The committed notebooks, as a reader without a kernel finds them."""

import re
from pathlib import Path

import jupytext
import nbformat
import pytest

from relkit import widgets
from relkit.workbook.notebooks import WIDGET_VIEW, lessons

each_lesson = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
ROOT = Path(__file__).parents[2]


def read(path):
    return nbformat.read(path, as_version=4)


def sources(notebook):
    return [(cell.cell_type, cell.source.strip()) for cell in notebook.cells]


def test_the_lessons_rise_in_number_and_use_every_explorer():
    numbers = [int(path.name.partition("_")[0]) for path in lessons()]
    assert numbers == sorted(set(numbers))
    assert numbers[:6] == [0, 1, 2, 3, 4, 5]
    code = "".join(cell.source for path in lessons() for cell in read(path).cells)
    assert set(re.findall(r"widgets\.(\w+)\(", code)) >= set(widgets.__all__) - {"use_sliders"}


@each_lesson
def test_the_text_pair_has_not_drifted(path):
    text = jupytext.read(path.parent / "text" / f"{path.stem}.md", fmt="md:myst")
    assert sources(text) == sources(read(path)), "Run: python start.py refresh"


@each_lesson
def test_it_was_run_in_order_and_shows_pictures_without_a_kernel(path):
    notebook = read(path)
    assert path.stat().st_size < 2e6
    assert "widgets" not in notebook.metadata
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        kinds = {kind for output in cell.outputs for kind in output.get("data", [output.get("name")])}
        assert not kinds & {WIDGET_VIEW, "stderr", None}, cell.source
        assert "NBVAL" not in cell.source
        if re.search(r"widgets\.(?!SelfTest|ProblemForm)[A-Z]|plt\.show", cell.source):
            assert "image/png" in kinds, cell.source


@each_lesson
def test_each_explorer_has_its_prediction_and_its_moral(path):
    cells = read(path).cells
    for before, cell, after in zip(cells, cells[1:], cells[2:], strict=False):
        if cell.cell_type == "code" and cell.source.startswith("widgets."):
            assert "**Predict.**" in before.source
            assert after.source.startswith("**Notice.**")


@each_lesson
def test_every_precise_number_in_the_prose_comes_from_a_cell(path):
    """That is, each with two or more decimals, outside the exercises, whose solutions are run.

    A number worked by hand may stand in the lesson's test_claims_NN.py instead.
    """
    number, shown, prose = r"\d+\.?\d*(?:e[-+]?\d+)?", "", ""
    for cell in read(path).cells:
        if cell.cell_type == "code":
            shown += " ".join([cell.source, *(o.get("text") or o.data["text/plain"] for o in cell.outputs)])
        elif not cell.source.startswith("<details>"):
            prose += cell.source.partition("**Exercise")[0] + " "
    for claims in Path(__file__).parent.glob(f"test_claims_{path.name.partition('_')[0]}*.py"):
        shown += " " + claims.read_text(encoding="utf-8")
    tested_elsewhere = {"0.001", "0.57", "0.981", "9.81", "1128.15", "32.6673"}  # tests/cases
    values = [float(text) for text in re.findall(number, shown)]
    for text in set(re.findall(r"\d+\.\d\d+", prose)) - tested_elsewhere:
        decimals = len(text.partition(".")[2])
        assert any(f"{value:.{decimals}f}" == text for value in values), text


@pytest.mark.parametrize(
    "path", [*lessons(), ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    is_lesson = path.suffix == ".ipynb"
    text = (
        "".join(cell.source for cell in read(path).cells) if is_lesson else path.read_text(encoding="utf-8")
    )
    targets = re.findall(r"\]\(([\w./-]+\.(?:ipynb|md|png|py))[#)]", text)
    assert [target for target in targets if not (path.parent / target).exists()] == []
