"""One state of an explorer, and the two ways to show it: as a frame for the canvas, or as a still picture."""

import base64
import io
import math
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from html import escape
from itertools import chain, repeat
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import ArrayLike

from relkit._types import Array
from relkit.plots.style import GREY, INK, RED, STYLE
from relkit.widgets.layers import Layer
from relkit.widgets.solid import Solid

# Larger type than in a plain figure: on a tablet the picture shrinks to three quarters.
LOOK: dict[Any, Any] = STYLE | {"font.size": 11.5, "axes.titlesize": 11.5, "legend.fontsize": 11}
LEGEND_WIDTH = 98  # in letters


@dataclass(frozen=True)
class Handle:
    """A point to drag, or with `turn` a whole solid. With `on_release` it reports only when let go."""

    name: str
    label: str
    xy: ArrayLike = (0, 0)
    panel: int = 0
    turn: bool = False
    on_release: bool = False


@dataclass(frozen=True)
class Scene:
    """The `headline` numbers stand large, each with a colour if it is a mapping. The `hidden` ones are for
    programs alone."""

    layers: Sequence[Layer]
    numbers: dict[str, Any]
    handles: Sequence[Handle] = ()
    note: str = ""
    headline: Collection[str] = ()
    hidden: Collection[str] = ()

    @property
    def large(self) -> list[tuple[str, str, str]]:
        colors = self.headline if isinstance(self.headline, Mapping) else {}
        return [(name, short(self.numbers[name]), colors.get(name, GREY)) for name in self.headline]

    @property
    def small(self) -> list[tuple[str, str]]:
        rest = (name for name in self.numbers if name not in (*self.headline, *self.hidden))
        return [(name, short(self.numbers[name])) for name in rest]

    @property
    def solid(self) -> Any:
        return next((layer for layer in self.layers if isinstance(layer, Solid)), None)


def short(value: Any) -> str:
    """A value with as many digits as the eye can follow while it changes."""
    if not isinstance(value, float):
        return "undefined" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
    if 0 < abs(value) < 1e-4 or abs(value) >= 1e9:
        return f"{value:.2e}"
    if abs(value) >= 1e3:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{3 if abs(value) < 0.1 else 4}g}"


def sentences(remarks: Mapping[str, Any]) -> str:
    """The remarks whose condition holds, as one note."""
    return " ".join(remark for remark, applies in remarks.items() if remark and applies)


def image_tag(png: str, description: str) -> str:
    """HTML for a picture in base 64."""
    return f'<img alt="{escape(description)}" style="max-width:100%" src="data:image/png;base64,{png}">'


def news(layers: list[Any], before: list[Any]) -> list[Any]:
    """For a film: None in place of each layer, or part of a solid, that the frame before has there too."""
    nothing: dict[str, Any] = {}
    return [
        None if new == old else new | {"parts": news(new.get("parts", []), old.get("parts", []))}
        for new, old in zip(layers, chain(before, repeat(nothing)), strict=False)
    ]


class Backdrop:
    """A finished figure, whose axes are the panels. It turns data coordinates into pixels, and back."""

    def __init__(self, figure: Figure, scene: Scene) -> None:
        self.figure = figure
        keys = {label: key for layer in scene.layers for label, key in layer.keys.items()}
        for ax in figure.axes:
            keys = {label: key for key, label in zip(*ax.get_legend_handles_labels(), strict=True)} | keys
            ax.autoscale_view()
            ax.autoscale(False)
        if keys:
            longest = max(len(label.replace("$", "")) for label in keys)
            rows = math.ceil(len(keys) / max(1, LEGEND_WIDTH // (longest + 6)))
            columns = math.ceil(len(keys) / rows)
            figure.legend(
                keys.values(),
                keys,
                loc="outside lower center",
                ncols=columns,
                columnspacing=1.2,
                handlelength=1.5,
            )
        figure.set_layout_engine(layout := ConstrainedLayoutEngine(w_pad=0.07, h_pad=0.07))
        for _ in range(2):  # panels with equal scales need the second pass
            layout.execute(figure)
        png = self._png(dpi=150)
        for legend in figure.legends:  # it must stay put when a caption makes the picture taller
            legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
        self.transforms: list[Any] = [ax.transData.frozen() for ax in figure.axes]
        width, self.height = map(float, figure.bbox.size)
        boxes = [
            np.array([ax.bbox.x0, self.height - ax.bbox.y1, *ax.bbox.size]).tolist() for ax in figure.axes
        ]
        self.for_browser = {
            "png": base64.b64encode(png).decode(),
            "width": width,
            "height": self.height,
            "panels": boxes,
        }

    def pixels(self, panel: int, points: ArrayLike) -> Array:
        xy = self.transforms[panel].transform(np.reshape(np.asarray(points, dtype=float), (-1, 2)))
        return np.clip(xy * (1, -1) + (0, self.height), -1e5, 1e5)

    def data(self, scene: Scene, panel: int, x: float, y: float) -> Array:
        """A pixel in the coordinates of a panel, or on a solid in those of its projection."""
        if scene.solid and scene.solid.panel == panel:
            box = self.figure.axes[panel].bbox
            return ((x, self.height - y) - box.get_points().mean(axis=0)) / scene.solid.scale(box.size)
        return self.transforms[panel].inverted().transform((x, self.height - y))

    def frame(self, scene: Scene) -> dict[str, Any]:
        """The scene for the browser. It projects a solid, and the handles on one, itself."""

        def place(panel: int, xy: ArrayLike) -> Array:
            on_solid = scene.solid and scene.solid.panel == panel
            return np.asarray(xy, dtype=float)[None] if on_solid else self.pixels(panel, xy)

        layers = [layer.for_browser(place(layer.panel, layer.xy)) for layer in scene.layers]
        turning = [Handle("turn", "Turn the view", panel=scene.solid.panel, turn=True)] if scene.solid else []
        handles = [vars(h) | {"xy": place(h.panel, h.xy)[0].tolist()} for h in (*turning, *scene.handles)]
        readout = {"large": scene.large, "small": scene.small, "note": scene.note}
        return {"layers": layers, "handles": handles, **readout}

    def film(self, shots: Iterable[tuple[Scene, float, Any]]) -> list[dict[str, Any]]:
        film: list[dict[str, Any]] = []
        last: list[Any] = []
        for scene, seconds, state in shots:
            frame = self.frame(scene)
            layers, last = news(frame["layers"], last), frame["layers"]
            film.append(frame | {"layers": layers, "seconds": seconds, "state": state})
        return film

    def still(self, scene: Scene, settings: Iterable[str], warning: str = "") -> bytes:
        """The scene drawn by matplotlib, under its headline and over a caption that says what it shows."""
        numbers = ";  ".join(f"{name} = {value}".replace(" ", "\xa0") for name, value in scene.small)
        shown_for = "Shown for " + ", ".join(text.replace(" ", "\xa0") for text in settings) + "."
        caption = "\n".join(
            textwrap.fill(text, 100, break_on_hyphens=False)
            for text in (numbers, scene.note, shown_for)
            if text
        )
        with mpl.rc_context(LOOK):
            artists = [a for layer in scene.layers for a in layer.drawn(self.figure.axes[layer.panel])]
            for order, artist in enumerate(artists):
                artist.set(zorder=10 + order, in_layout=False)
            write = partial(self.figure.text, color=INK, parse_math=False)
            artists.append(write(0.01, -0.01, caption, va="top", size=9.5))
            for place, (name, value, color) in enumerate(scene.large):
                x = 0.02 + place / max(len(scene.large), 4)
                size = min(17, 215 / max(len(value), 1) * 4 / max(len(scene.large), 4))  # words must fit too
                artists.append(write(x, 1 + 38 / self.height, name, size=10, color=color))
                artists.append(write(x, 1 + 10 / self.height, value, size=size))
            if warning:
                artists.append(
                    write(0.01, 1 + 62 / self.height, textwrap.fill(warning, 90), size=10.5, color=RED)
                )
            png = self._png(dpi=100, bbox_inches="tight")
        for artist in artists:
            artist.remove()
        return png

    def _png(self, **options: Any) -> bytes:
        file = io.BytesIO()
        with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
            self.figure.set_layout_engine(None)  # with any engine, even "none", saving draws the figure twice
            self.figure.savefig(file, format="png", **options)
        return file.getvalue()
