"""Lesson 02: the methods race from one start."""

import numpy as np
from matplotlib.figure import Figure

from relkit.errors import ConvergenceError
from relkit.plots.style import BLUE, GREEN, INK, PINK, RED
from relkit.search.design_points import design_points
from relkit.widgets.controls import Choice
from relkit.widgets.explorers.searches.arena import PROBLEMS, Arena, is_saddle, path_of, start_at
from relkit.widgets.layers import Dots, Layer, Line, pairs
from relkit.widgets.scene import Handle, Scene

RUNNERS = {"hlrf": RED, "ihlrf": GREEN, "hlrf-m": PINK, "two-phase": BLUE, "auto": INK}


class Race(Arena):
    """Five searches from one start, which can be dragged. One panel shows their paths in standard space, and
    the other their distance from the design point against the calls of g that they have spent."""

    _controls = {"problem": Choice("problem", PROBLEMS, start="9: a sharp bend"), **start_at(0.0, 0.0)}
    _height = 4.2

    def _backdrop(self, figure: Figure) -> None:
        space, progress = figure.subplots(1, 2)
        self._draw_problem(space)
        self._goals = np.array([point.u for point in design_points(self._problem)])
        space.plot(*self._goals.T, "*", color=INK, markersize=13, label="design point")
        progress.set(xscale="log", yscale="log", xlim=(2.5, 600), ylim=(1e-4, 20))
        progress.set(xlabel="calls of g", ylabel="distance from a design point")

    def _scene(self) -> Scene:
        layers: list[Layer] = []
        numbers = {}
        for method, color in RUNNERS.items():
            outcome = self._search(method, self._start, max_iterations=50)
            path = path_of(outcome.history)
            miss = np.linalg.norm(path[:, None] - self._goals, axis=2).min(axis=1)
            curve = pairs([point.calls for point in outcome.history], np.maximum(miss, 1.3e-4))
            for panel, points in enumerate([path, curve]):
                layers += [
                    Line(points, color, panel, size=1.6, label=method),
                    Dots(points[-1:], color, panel),
                ]
            if isinstance(outcome, ConvergenceError):
                numbers[method] = "no convergence"
            else:
                remark = ", a saddle" if is_saddle(outcome) else ""
                numbers[method] = f"{outcome.beta:.3f} in {outcome.calls} calls{remark}"
        handle = Handle("start", "The start", self._start, on_release=True)
        return Scene(layers, numbers, [handle], "Each method's β and cost, within 50 iterations.")
