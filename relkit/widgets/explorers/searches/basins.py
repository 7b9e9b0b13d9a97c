"""Lesson 02: where each start ends."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from relkit.errors import ConvergenceError
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, GREEN, INK, PINK, RED
from relkit.search.design_points import design_points
from relkit.search.result import FormResult
from relkit.widgets.controls import Choice
from relkit.widgets.explorers.searches.arena import PROBLEMS, Arena, is_saddle, path_of, start_at
from relkit.widgets.layers import Dots, Fill, Line
from relkit.widgets.scene import Handle, Scene

FATES = {"design point A": BLUE, "design point B": GREEN, "a saddle": PINK, "nowhere": "#bbbbbb"}
CELLS, ITERATIONS = 23, 30


class Basins(Arena):
    """A map of starts, coloured by where the chosen search ends from each: at one design point or another, at
    a saddle, or nowhere. Beside it is the path from one start, which can be dragged over the map."""

    _controls = {
        "problem": Choice("problem", PROBLEMS, start="4: concave"),
        "method": Choice("method", ["hlrf", "ihlrf", "hlrf-m", "two-phase", "auto"]),
        **start_at(0.5, -1.0),
    }

    def _fate(self, outcome: FormResult | ConvergenceError) -> int:
        if isinstance(outcome, ConvergenceError):
            return 3
        return 2 if is_saddle(outcome) else int(np.argmin(np.linalg.norm(self._goals - outcome.u, axis=1)))

    def _backdrop(self, figure: Figure) -> None:
        chart, space = figure.subplots(1, 2)
        self._draw_problem(space)
        self._goals = np.array(sorted(point.u.tolist() for point in design_points(self._problem)[:2]))
        for name, goal in zip("AB", self._goals, strict=False):
            space.plot(*goal, "*", color=INK, markersize=13)
            space.annotate(name, goal, (7, 7), textcoords="offset points")
        starts = grid(self._extent, CELLS)
        outcomes = (
            self._search(self._now.method, u, max_iterations=ITERATIONS) for u in starts.reshape(-1, 2)
        )
        self._fates = np.reshape([self._fate(outcome) for outcome in outcomes], (CELLS, CELLS))
        colors = ListedColormap(list(FATES.values()))
        chart.pcolormesh(starts[..., 0], starts[..., 1], self._fates, cmap=colors, vmin=0, vmax=3, alpha=0.6)
        chart.set(xlim=self._extent[:2], ylim=self._extent[2:], aspect="equal")
        chart.set(xlabel="start $u_1$", ylabel="start $u_2$", title=f"Where {self._now.method} ends")
        space.set_title("The path from the ringed start")

    def _scene(self) -> Scene:
        outcome = self._search(self._now.method, self._start, max_iterations=ITERATIONS)
        path = path_of(outcome.history)
        layers = [
            Line(path, RED, 1, size=1.5),
            Dots(path, RED, 1, size=5),
            Dots(self._start, INK, 1),
            Dots(self._start),
        ]
        layers += [Fill([], color, opacity=0.6, label=fate) for fate, color in FATES.items()]
        numbers = {
            "end": list(FATES)[self._fate(outcome)],
            "calls": outcome.calls,
            "starts that reach a design point": f"{np.mean(self._fates < 2):.0%}",
        }
        handle = Handle("start", "The start", self._start, on_release=True)
        return Scene(
            layers, numbers, [handle], f"“Nowhere” means no convergence within {ITERATIONS} iterations."
        )
