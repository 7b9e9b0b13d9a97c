"""The lessons as linked HTML pages, through nbconvert. They load nothing from the network."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import jinja2
from bs4 import BeautifulSoup
from nbconvert import HTMLExporter
from pygments.formatters import HtmlFormatter

from relkit.errors import RelkitError
from relkit.workbook.copies import write_file
from relkit.workbook.notebooks import lessons, original

MARK = "<!-- written by relkit book -->"
MARK_FILE = "written-by-relkit.txt"  # the same, for a folder
TEMPLATES = Path(__file__).parent / "templates"
UNUSED_MATHJAX = {"a11y", "localization", "SVG"}  # two thirds of its size


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    sections: dict[str, str]  # each heading, by its anchor
    body: str


def write_book(folder: Path, *, live: bool = False) -> str:
    """Write the contents and a page for each lesson. With `live`, each links to its copy in JupyterLite."""
    check_folder(folder)
    exporter = HTMLExporter(template_name="basic", exclude_input_prompt=True, exclude_output_prompt=True)
    chapters = [_chapter(path, exporter) for path in lessons()]
    template = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATES), autoescape=True).get_template(
        "page.html"
    )
    shared = {
        "chapters": chapters,
        "live": live,
        "code_style": HtmlFormatter().get_style_defs(".highlight"),
        "your_work": (TEMPLATES / "your_work.html").read_text(encoding="utf-8"),
    }
    for chapter in [None, *chapters]:
        page = template.render(shared, chapter=chapter) + MARK
        write_file(folder / f"{chapter.name if chapter else 'index'}.html", page.encode())
    mathjax = Path(str(files("jupyter_server_mathjax"))) / "static"
    used = [path for path in mathjax.rglob("*") if not UNUSED_MATHJAX & set(path.relative_to(mathjax).parts)]
    copy_files(used, mathjax, folder / "mathjax")
    return f"Wrote {len(chapters) + 1} pages. Open {folder / 'index.html'}"


def check_folder(folder: Path, *subfolders: str) -> None:
    """A book is written over an earlier book, and over nothing else."""
    pages = [folder / f"{name}.html" for name in ["index", *(path.stem for path in lessons())]]
    taken = [path for path in pages if path.exists() and MARK.encode() not in path.read_bytes()]
    parts = [folder / name for name in ["mathjax", *subfolders]]
    taken += [path for path in parts if path.exists() and not (path / MARK_FILE).exists()]
    if taken:
        raise RelkitError(
            f"{taken[0]} is not part of an earlier book, so it was left alone. Choose another folder."
        )


def copy_files(paths: Iterable[Path], source: Path, target: Path) -> None:
    """Copy the contents alone. The permissions of a temporary folder would shut a web server out."""
    write_file(target / MARK_FILE, b"relkit writes over the files in this folder.\n")
    for path in paths:
        if path.is_file():
            write_file(target / path.relative_to(source), path.read_bytes())


def _chapter(path: Path, exporter: HTMLExporter) -> Chapter:
    page = BeautifulSoup(exporter.from_notebook_node(original(path))[0], "html.parser")
    for link in page.select("a.anchor-link"):
        link.decompose()
    names = {lesson.name for lesson in lessons()}
    for link in page.select("a[href]"):
        address = str(link["href"])
        if address.partition("#")[0] in names:
            link["href"] = address.replace(".ipynb", ".html", 1)
        elif not re.match(r"#|\w+:", address):  # a file of the clone, which the book lacks
            link.unwrap()
    sections = {str(heading["id"]): heading.get_text() for heading in page.select("h2[id]")}
    return Chapter(path.stem, page.h1.get_text() if page.h1 else path.stem, sections, str(page))
