"""The one custom widget: a picture from matplotlib, over which the browser draws layers and handles."""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

Bundle = tuple[dict[str, Any], dict[str, Any]]  # what a cell shows, by MIME type, and its metadata


def source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class Canvas(anywidget.AnyWidget):
    """Coordinates are pixels of the figure, from its top left corner."""

    _esm = source("paint.js") + source("canvas.js")  # one module, since there is no build step to join them
    _css = source("canvas.css")

    description = traitlets.Unicode().tag(sync=True)
    backdrop = traitlets.Dict().tag(sync=True)  # png, width, height, and the box of each panel
    frame = traitlets.Dict().tag(sync=True)  # a scene, and the film that leads up to it
    answered = traitlets.Unicode().tag(sync=True)  # the token of the browser's last request
    busy = traitlets.Unicode().tag(sync=True)  # what Python is working at
    warning = traitlets.Unicode().tag(sync=True)
    error = traitlets.Unicode().tag(sync=True)


def bundle(box: Any, fallback: dict[str, Any]) -> Bundle:
    """A box of widgets, with what to show where they do not run. Colab loads an anywidget only if told to
    by metadata, which a box around it would drop."""
    _, metadata = anywidget.AnyWidget._repr_mimebundle_(box) or ({}, {})
    return box._repr_mimebundle_() | fallback, metadata
