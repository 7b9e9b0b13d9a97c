"""Lesson 05: importance sampling, with a cloud to move."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtr

from relkit._types import Array
from relkit.plots.spaces import limit_state
from relkit.plots.style import BLUE, GREEN, INK, RED
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.explorers.searches.arena import standard_problem
from relkit.widgets.layers import Dots, Fill, Line, pairs
from relkit.widgets.scene import Handle, Scene

SAMPLES, BETA = 1000, 3.5
NOISE = np.random.default_rng(1).standard_normal((SAMPLES, 2))
SURFACES = {  # g, and the true pf
    "one design point": (f"{BETA} - 0.6 * u1 - 0.8 * u2", ndtr(-BETA)),
    "two design points": (f"{BETA} - abs(0.6 * u1 + 0.8 * u2)", 2 * ndtr(-BETA)),
}


class SamplingCloud(Explorer):
    """A cloud of 1,000 samples in standard space, whose centre can be dragged. A graph shows the weighted
    estimate of pf over the true value, inside its 95 % band, as the samples are added up."""

    _controls = {
        "surface": Choice("surface", SURFACES),
        "u1": Slider("centre u₁", 0.6, -6, 6, 0.05, dragged=True),
        "u2": Slider("centre u₂", 0.8, -6, 6, 0.05, dragged=True),
    }

    def _backdrop(self, figure: Figure) -> None:
        space, graph = figure.subplots(1, 2)
        g, self._true = SURFACES[self._now.surface]
        self._problem = standard_problem(g)
        limit_state(self._problem, space, extent=(-6, 6, -6, 6))
        graph.axhline(1, color=INK, linewidth=1)
        graph.set(xlim=(0, SAMPLES), ylim=(-0.05, 3), xlabel="samples", ylabel="estimate ÷ true pf")

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        return {"u1": xy[0], "u2": xy[1]}

    def _scene(self) -> Scene:
        centre = np.array([self._now.u1, self._now.u2])
        u = centre + NOISE
        failed = self._problem.evaluate(u) <= 0
        terms = failed * np.exp(centre @ centre / 2 - u @ centre) / self._true
        n = np.arange(1, SAMPLES + 1)
        mean = np.cumsum(terms) / n
        error = np.sqrt(np.maximum(np.cumsum(terms**2) / n - mean**2, 0) / n)
        band = np.vstack([pairs(n, mean - 1.96 * error)[9::5], pairs(n, mean + 1.96 * error)[9::5][::-1]])
        layers = [
            Dots(u[~failed], BLUE, size=3, opacity=0.5, label="safe sample"),
            Dots(u[failed], RED, size=3, label="failed sample"),
            Dots(centre),
            Fill(band, GREEN, 1, opacity=0.25, label="95 % band"),
            Line(pairs(n, mean)[9::5], GREEN, 1, label="estimate"),
        ]
        numbers = {"failures": int(failed.sum()), "estimate": float(mean[-1] * self._true)}
        cov = float(error[-1] / mean[-1]) if mean[-1] else None
        handles = [Handle("centre", "The centre of the cloud", centre)]
        return Scene(layers, numbers | {"true pf": float(self._true), "CoV": cov}, handles)
