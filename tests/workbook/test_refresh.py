import runpy
from pathlib import Path

import nbformat
import pytest

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools/refresh.py"))


def test_refresh_keeps_whichever_side_was_edited_and_never_guesses(tmp_path, monkeypatch):
    monkeypatch.setitem(TOOL["refresh"].__globals__, "FOLDER", tmp_path)
    (tmp_path / "text").mkdir()
    notebook, text = tmp_path / "06_new.ipynb", tmp_path / "text/06_new.md"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("111 + 1")]), notebook)

    def edit(path, old, new):
        path.write_text(path.read_text().replace(old, new))

    def kept(side=None):
        return TOOL["edited"](notebook, text, side).cells[0].source

    TOOL["refresh"]("06_new", None)
    assert nbformat.read(notebook, as_version=4).cells[0].outputs[0].data["text/plain"] == "112"
    edit(text, "111 +", "222 +")
    assert kept() == "222 + 1"
    edit(notebook, "111 +", "333 +")
    with pytest.raises(SystemExit, match="Both"):
        kept()
    assert kept("text") == "222 + 1"
    edit(text, "222 +", "111 +")
    assert kept() == "333 + 1"


def test_refresh_stores_no_answer(tmp_path, monkeypatch):
    monkeypatch.setitem(TOOL["refresh"].__globals__, "FOLDER", tmp_path)
    solution = nbformat.v4.new_markdown_cell("<details><summary>Solution</summary></details>")
    cells = [nbformat.v4.new_code_cell("print('✓ Right.')"), solution]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "10_new.ipynb")
    with pytest.raises(SystemExit, match="give an answer away"):
        TOOL["refresh"]("10_new", None)
