"""Lesson 02: the two phases, on the contours of the penalised function."""

import numpy as np
from matplotlib.figure import Figure

from relkit.model.limit_state import LimitState
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, GREY, INK, RED
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorers.searches.arena import PROBLEMS, Arena, path_of, start_at
from relkit.widgets.layers import Dots, Layer, Line, level_lines, pairs, strokes
from relkit.widgets.scene import Handle, Scene

STEPS = 12


class TwoPhaseSteps(Arena):
    """The contours of the penalised function q, with a start to drag and the two-phase method's steps from
    it. Feasibility steps cross to the valley of q, and optimality steps run along it. A graph shows q after
    each."""

    _controls = {
        "problem": Choice("problem", PROBLEMS, start="3: convex"),
        "steps": Slider("half-steps", 6, 0, STEPS, 1),
        "penalty": Slider("log₁₀ μ", 0.0, -0.5, 4, 0.1),
        **start_at(-1.5, 3.0),
    }
    _height = 4.8

    def _backdrop(self, figure: Figure) -> None:
        space, descent = figure.subplots(1, 2, width_ratios=[1.6, 1])
        self._draw_problem(space)
        self._grid, self._g = grid(self._extent, 91), LimitState(self._problem)
        self._scale = self._g.linearise(np.zeros(2)).slope
        self._h = self._problem.evaluate(self._grid) / self._scale
        descent.set(
            xlim=(-0.4, STEPS + 0.4), ylim=(0, 8), xlabel="half-step", ylabel="q", xticks=range(0, 13, 2)
        )

    def _scene(self) -> Scene:
        mu, count, start = 10**self._now.penalty, round(self._now.steps), self._start
        # `form` scales g by its slope at the start. Undo that, so that the contours stay put.
        rescaled = mu * max(self._g.linearise(start).slope / self._scale, 1e-6) ** 2
        outcome = self._search("two-phase", start, mu=rescaled, max_iterations=count // 2 + 1)
        history = outcome.history[: count + 1]
        path, h = path_of(history), np.array([point.g for point in history]) / self._scale
        q, field = np.hypot(*path.T) + mu * h**2, np.hypot(*np.moveaxis(self._grid, 2, 0)) + mu * self._h**2
        contours = level_lines(self._grid, field, *field.min() + np.array([0.05, 0.25, 0.6, 1.2, 2.5, 5, 10]))
        layers: list[Layer] = [Line(contours, GREY, size=0.8, label="contours of q")]
        for panel, points in enumerate([path, pairs(np.arange(len(q)), np.minimum(q, 1e3))]):
            moves = np.stack([points[:-1], points[1:]], axis=1)
            layers.append(Line(strokes(moves[::2]), BLUE, panel, size=2.5, label="phase 1: feasibility"))
            layers.append(Line(strokes(moves[1::2]), RED, panel, size=2.5, label="phase 2: optimality"))
            layers += [Dots(points, INK, panel, size=3.5), Dots(points[-1], INK, panel, size=6)]
        numbers = {"μ": mu, "|u|": float(np.hypot(*path[-1])), "h": round(float(h[-1]), 5), "q": float(q[-1])}
        note = f"The search settled after {len(path) - 1} half-steps." if len(path) <= count else ""
        return Scene(
            layers, numbers | {"calls": history[-1].calls}, [Handle("start", "The start", start)], note
        )
