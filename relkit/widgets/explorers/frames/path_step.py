"""Lesson 04: the iterations of one step along the path."""

import warnings
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from relkit import frames
from relkit.errors import ConvergenceError, RelkitWarning
from relkit.frames.path import Step
from relkit.plots.paths import equilibrium_path
from relkit.plots.style import GREY, INK, RED
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.explorers.frames.equilibrium_path import FRAMES
from relkit.widgets.layers import Dots, Line, pairs, strokes
from relkit.widgets.scene import Scene

METHODS = {"Newton-Raphson": "newton", "modified Newton": "modified-newton", "arc length": "arc-length"}
SIZES = np.linspace(0.05, 0.8, 16)
STARTS = {"50 % of the limit": 0.5, "97 % of the limit": 0.97}
MOST, BOLD = 40, 7  # iterations: in all, and drawn in full colour


class PathStep(Explorer):
    """One step along an equilibrium path, by load control or by arc length, with a slider for its size. The
    iterations zigzag between the tangent and the path, and a graph shows the residual after each."""

    _controls = {
        "frame": Choice("frame", ["Williams' toggle", "two-bar truss"]),
        "start": Choice("start", STARTS),
        "method": Choice("method", METHODS),
        "step": Slider("step", 0.4, 0.05, 0.8, 0.05),
    }
    _height = 4.2

    def _backdrop(self, figure: Figure) -> None:
        graph, residuals = figure.subplots(1, 2, width_ratios=[1.7, 1])
        self._frame, force, length = FRAMES[self._now.frame]
        path = frames.trace(self._frame)
        self._peak = path.critical_points[0]
        self._start = frames.trace(self._frame, max_load=STARTS[self._now.start] * self._peak.load).steps[-1]
        self._steps = [self._step(size) for size in SIZES]  # so that the slider has nothing left to compute
        equilibrium_path(path, graph, legend=False)
        graph.set(xlabel=f"deflection ({length})", ylabel=f"load ({force})", ylim=(0, 1.45 * self._peak.load))
        graph.set_xlim(0, 1.03 * path.displacement[-1])
        residuals.set(yscale="log", xlim=(0, MOST + 1), ylim=(1e-9, 1e3), xlabel="iteration")
        residuals.set_ylabel("residual ÷ limit load")

    def _step(self, size: float) -> Step:
        """`size` is a share of the limit load, or for arc length of the displacements at the limit point."""
        method, peak = METHODS[self._now.method], self._peak
        step = size * float(np.linalg.norm(peak.displacements) if method == "arc-length" else peak.load)
        trace = partial(frames.trace, steps=1, start=self._start, max_iterations=MOST)
        try:
            with warnings.catch_warnings(action="ignore", category=RelkitWarning):  # the note tells of a jump
                return trace(self._frame, method=method, step=step).steps[-1]
        except ConvergenceError as error:
            return error.history[-1]

    def _scene(self) -> Scene:
        step = self._steps[int(np.argmin(abs(SIZES - self._now.step)))]
        trials = step.iterates
        v = -trials.displacements[:, 1, 1]
        applied, resisted = pairs(v, trials.loads), pairs(v, trials.resisted)
        fall = pairs(np.arange(1, len(v)), np.clip(trials.residuals[1:] / self._peak.load, 2e-9, 5e2))
        gaps, moves = np.stack([applied, resisted], axis=1), np.stack([resisted[:-1], applied[1:]], axis=1)
        layers = [
            Line(strokes(gaps[:BOLD]), GREY, size=1.2, label="out of balance"),
            Line(strokes(moves[:BOLD]), RED, size=1.4, label="correction"),
            Line(strokes(moves[BOLD:]), RED, size=1, opacity=0.25),
            Dots(applied[1:], RED, size=5),
            Dots(resisted[[0, -1 if step.converged else 0]], INK),
            Line(fall, RED, 1, size=1.4),
            Dots(fall, RED, 1, size=5),
        ]
        outcome = "jumped to another branch" if step.jumped else "converged" if step.converged else "gave up"
        numbers = {"outcome": outcome, "iterations": len(v) - 1, "load": float(trials.loads[-1])}
        note = "The step was too long to follow the path safely, so it was cut." if step.cuts else ""
        return Scene(layers, numbers | {"limit load": self._peak.load}, note=note)
