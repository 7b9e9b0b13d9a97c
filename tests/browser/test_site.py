"""The book and the site, served from a subfolder as on GitHub Pages, to a browser with no network.

The lessons run live only if RELKIT_PYODIDE names the folder of a local Pyodide.
"""

import json
import os
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import requires

import nbformat
import pytest
from gestures import changes, drag
from lab import QUIET, find_chromium, screenshot
from packaging.requirements import Requirement
from playwright.sync_api import expect

from relkit.workbook import cli
from relkit.workbook.notebooks import SOLUTION, lessons, original

PYODIDE = os.environ.get("RELKIT_PYODIDE")
NOTEBOOK = "jupyterapp.shell.currentWidget"
PATIENCE = 60_000  # in ms, for JupyterLite to open a notebook
FONT_CACHE = "Matplotlib is building the font cache; this may take a moment."


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def is_fault(request):
    """MathJax measures its fonts against a blank one, and leaving a page cuts its requests short."""
    return request.url != "about:blank" and request.failure != "net::ERR_ABORTED"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pytest.importorskip("jupyterlite_pyodide_kernel")
    folder = tmp_path_factory.mktemp("www") / "course"
    assert cli.main(["site", str(folder), *(["--pyodide", PYODIDE] if PYODIDE else [])]) == 0
    return folder


@pytest.fixture
def page(lab, site):
    """`page.faults` collects each request that fails or leaves the site."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=site.parent))
    threading.Thread(target=server.serve_forever).start()
    closed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    browser = lab.browser.browser_type.launch(executable_path=find_chromium(), args=[*QUIET, closed])
    try:
        address = f"http://127.0.0.1:{server.server_port}/course/"
        page = browser.new_page(base_url=address, viewport={"width": 1280, "height": 1000})
        page.faults = []
        page.context.on(
            "requestfailed", lambda request: is_fault(request) and page.faults.append(request.url)
        )
        page.context.on("response", lambda answer: answer.status >= 400 and page.faults.append(answer.url))
        yield page
    finally:
        browser.close()
        server.shutdown()
        server.server_close()


def test_the_site_holds_what_the_kernel_loads(site):
    config = json.loads((site / "live/jupyter-lite.json").read_bytes())["jupyter-config-data"]
    (kernel,) = config["litePluginSettings"].values()
    assert kernel["pyodideUrl"].endswith("/pyodide/pyodide.js" if PYODIDE else "/v0.27.7/full/pyodide.js")
    scripts = site / "live/extensions/@jupyterlite/pyodide-kernel-extension/static"
    wheels = [scripts / name for name in kernel["loadPyodideOptions"]["packages"] if name.endswith(".whl")]
    assert len(wheels) == 9 and all(wheel.is_file() for wheel in wheels)
    for path in lessons():
        assert f"live/lab/index.html?path={path.name}" in (site / f"{path.stem}.html").read_text("utf-8")
        assert "<b>Download</b>" in nbformat.read(site / "live/files" / path.name, 4).cells[0].source


def test_the_wheels_are_all_that_the_widgets_need_beside_pyodides(site):
    names = {wheel.name.partition("-")[0] for wheel in (site / "live/wheels").glob("*.whl")}
    needs = [Requirement(text) for name in names - {"relkit_workbook"} for text in requires(name) or []]
    needed = {need.name.replace("-", "_") for need in needs if not need.marker}
    assert needed - names <= {"ipython", "traitlets", "jupyterlab_widgets", "widgetsnbextension"}


def test_the_book_sets_its_equations_with_no_network(page):
    page.goto("index.html")
    screenshot(page, "book-contents")
    for path in lessons() if PYODIDE else lessons()[:1]:
        page.goto(f"{path.stem}.html")
        page.evaluate("new Promise(done => MathJax.Hub.Queue(() => done()))")
        screenshot(page, f"book-{path.stem[:2]}")
        assert page.locator(".MathJax .math").count() > 20
        expect(page.locator(".MathJax_Error, .merror, .noError, .mtext[style*='red']")).to_have_count(0)
        assert "$" not in "".join(page.locator(".text_cell_render").all_inner_texts())
    assert page.faults == []


def printed(cell):
    """The text of a cell's outputs, apart from those of pictures and widgets."""
    texts, is_widget = [], "".join(cell["source"]).splitlines()[-1].startswith("widgets.")
    for output in cell["outputs"]:
        data = output.get("data", {})
        if not ("image/png" in data or data and is_widget):
            texts.append("".join(output.get("text") or data.get("text/plain") or output.get("traceback", "")))
    return " ".join("".join(texts).replace(FONT_CACHE, "").split())


@pytest.mark.skipif(not PYODIDE, reason="RELKIT_PYODIDE does not name a local Pyodide.")
@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_a_lesson_runs_live(page, path):
    page.goto(f"{path.stem}.html")
    page.get_by_role("link", name="Open this lesson live").click()
    page.wait_for_function(
        f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel", timeout=PATIENCE
    )
    stored = [cell for cell in original(path).cells if cell.cell_type == "code"]
    live = run_all(page)
    assert len(live) == len(stored)
    differ = [(a.source, printed(a), printed(b)) for a, b in zip(stored, live, strict=True)]
    differ = ["\n".join(texts) for texts in differ if texts[1] != texts[2]]

    explorers = page.locator(".relkit-explorer")
    assert explorers.count() >= 1, "\n\n".join(differ)
    for i, explorer in enumerate(explorers.all()):
        explorer.scroll_into_view_if_needed()
        for grip in explorer.locator(".relkit-handle, .relkit-turn").all()[:1]:
            changes(explorer, "Dragging", drag, grip, 24, 18)
        screenshot(page, f"live-{path.stem[:2]}-{i}")

    solution = next(cell.source for cell in original(path).cells if SOLUTION.match(cell.source))
    answer = re.search(r"```python\n(.*?)```", solution, re.DOTALL)[1]
    assert "✓ Right" in printed(run_one(page, answer))
    assert not differ, "\n\n".join(differ)
    assert page.faults == []

    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
    page.goto(f"{path.stem}.html")  # come back another day
    page.get_by_role("link", name="Open this lesson live").click()
    page.wait_for_function(f"window.jupyterapp && {NOTEBOOK}?.context?.isReady", timeout=PATIENCE)
    with page.expect_download() as download:
        page.locator(".jp-NotebookPanel-toolbar").get_by_text("Download").click()
    assert nbformat.read(download.value.path(), 4).cells[-1].source == answer


def code_cells(page):
    return [cell for cell in page.evaluate(f"{NOTEBOOK}.model.toJSON()")["cells"] if "outputs" in cell]


def run_all(page):
    page.evaluate(
        f"{NOTEBOOK}.content.notebookConfig = {{...{NOTEBOOK}.content.notebookConfig, windowingMode: 'none'}}"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
    return code_cells(page)


def run_one(page, source):
    """Add a cell at the end, and run it."""
    page.evaluate(
        f"""async source => {{
            const notebook = {NOTEBOOK}.content;
            notebook.model.sharedModel.addCell({{cell_type: 'code', source}});
            notebook.activeCellIndex = notebook.widgets.length - 1;
            await jupyterapp.commands.execute('notebook:run-cell');
        }}""",
        source,
    )
    return code_cells(page)[-1]
