"""Lesson 04: along the equilibrium path, with the deformed frame beside it."""

import numpy as np
from matplotlib.figure import Figure

from relkit import frames
from relkit._types import Array
from relkit.plots.frames import frame_shape
from relkit.plots.paths import equilibrium_path, stations
from relkit.plots.style import BLUE, INK, RED
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Line, Text, nearest_along, strokes
from relkit.widgets.scene import Handle, Scene

WILLIAMS = frames.toggle(half_span=12.943, rise=0.386, modulus=1, area=1.885e6, inertia=9.27e3, ends="fixed")
FRAMES = {  # with the units of force and of length
    "two-bar truss": (frames.two_bar_truss(), "tf", "m"),
    "Williams' toggle": (WILLIAMS, "lb", "in"),
    "Lee's frame": (frames.lee(), "kN", "cm"),
}


class EquilibriumPath(Explorer):
    """The equilibrium path of a frame, load against deflection, with its critical points marked and its
    unstable stretches dashed. A point can be dragged along it, and the deformed frame follows beside it."""

    _controls = {
        "frame": Choice("frame", FRAMES),
        "along": Slider("along the path", 0.1, 0, 1, 0.005, dragged=True),
    }
    _height = 4.0

    def _backdrop(self, figure: Figure) -> None:
        graph, view = figure.subplots(1, 2)
        self._frame, self._force, self._length = FRAMES[self._now.frame]
        path = frames.trace(self._frame)
        points, self._xy, self._stable = stations(path)
        self._shapes = self._frame.coordinates + np.array([point.displacements[:, :2] for point in points])
        self._size = np.ptp(self._xy, axis=0)
        distance = np.cumsum([0, *np.linalg.norm(np.diff(self._xy / self._size, axis=0), axis=1)])
        self._along = distance / distance[-1]
        equilibrium_path(path, graph, legend=False)
        graph.set(xlabel=f"deflection under the load ({self._length})", ylabel=f"load ({self._force})")

        frame_shape(self._frame, ax=view, loads=False)
        low, high = self._shapes.min(axis=(0, 1)), self._shapes.max(axis=(0, 1))
        width, self._tall = high - low
        view.set(xlim=(low[0] - width / 12, high[0] + width / 12), xlabel=f"x ({self._length})")
        view.set(ylim=(low[1] - self._tall / 12, high[1] + self._tall / 3), ylabel=f"y ({self._length})")
        if self._tall < width / 3:
            view.set(aspect="auto", title="Heights are exaggerated")

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        index = nearest_along(self._xy / self._size, xy / self._size)
        return {"along": float(np.interp(index, np.arange(len(self._along)), self._along))}

    def _scene(self) -> Scene:
        index = float(np.interp(self._now.along, self._along, np.arange(len(self._along))))
        k = min(int(index), len(self._stable) - 1)
        xy, shape = (rows[k] + (index - k) * (rows[k + 1] - rows[k]) for rows in (self._xy, self._shapes))
        deflection, load = xy.tolist()
        node = shape[np.flatnonzero(self._frame.loads[:, 1])[0]]
        top = node + (0, 0.25 * self._tall * abs(load) / np.abs(self._xy[:, 1]).max())
        layers = [
            Dots(xy),
            Line(strokes(shape[self._frame.elements]), BLUE, 1, size=3),
            Dots(shape, INK, 1, size=5),
            Line([node, top], RED, 1, size=2.5),
            Text(node + (0, self._tall / 40) if load > 0 else top, RED, 1, text="▼" if load > 0 else "▲"),
        ]
        numbers = {
            f"load ({self._force})": round(load, 3),
            f"deflection ({self._length})": round(deflection, 3),
            "equilibrium": "stable" if self._stable[k] else "unstable",
        }
        return Scene(layers, numbers, [Handle("point", "The point on the path", xy)])
