"""Lesson 00: Monte Carlo, one sample at a time."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import betaincinv, ndtr

from relkit.plots.spaces import standard_axes
from relkit.plots.style import BLUE, FAILED, GREEN, INK, RED, SAFE
from relkit.widgets.controls import Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Line, pairs
from relkit.widgets.scene import Scene

MOST, SHOWN = 10**5, 2000
TOWARDS, ALONG = np.array([-0.6, 0.8]), np.array([0.8, 0.6])


class FallingSamples(Explorer):
    """Random samples in standard space, with the failed ones marked. A graph shows the estimate of pf over
    the true value, inside a 95 % confidence band that narrows as more samples fall."""

    _controls = {
        "samples": Slider("log₁₀ samples", 3.0, 1, 5, 0.05),
        "beta": Slider("β", 2.0, 1, 4, 0.1),
        "seed": Slider("seed", 1, 1, 99, 1, dragged=True),
    }
    _buttons = {"Double the samples": "double", "Draw new samples": "redraw"}
    _seed = 0

    def double(self) -> None:
        self.set(**self._within_range({"samples": self._now.samples + np.log10(2)}))

    def redraw(self) -> None:
        self.set(seed=self._now.seed % 99 + 1)

    def _backdrop(self, figure: Figure) -> None:
        space, graph = figure.subplots(1, 2)
        space.set_facecolor(SAFE)
        standard_axes(space, (-5, 5, -5, 5))
        graph.axhline(1, color=INK, linewidth=1)
        graph.set(
            xscale="log", xlim=(10, MOST), ylim=(-0.05, 3), xlabel="samples", ylabel="estimate ÷ true pf"
        )

    def _scene(self) -> Scene:
        if self._seed != self._now.seed:
            self._seed = self._now.seed
            self._u = np.random.default_rng(round(self._seed)).standard_normal((MOST, 2))
        count, beta = round(10**self._now.samples), self._now.beta
        u, true = self._u[:count], float(ndtr(-beta))
        failed = np.flatnonzero(u @ TOWARDS >= beta)
        n = np.unique(np.geomspace(10, count, 150).round())
        k = np.searchsorted(failed, n)
        low = np.where(k > 0, betaincinv(k, n - k + 1, 0.025), 0)  # Clopper and Pearson's interval
        high = np.where(k < n, betaincinv(k + 1, n - k, 0.975), 1)
        edge = beta * TOWARDS + np.outer([-9, 9], ALONG)
        layers = [
            Fill([*edge, *edge[::-1] + 9 * TOWARDS], FAILED, opacity=1),
            Line(edge, INK),
            Dots(u[:SHOWN][u[:SHOWN] @ TOWARDS < beta], BLUE, size=3, opacity=0.5),
            Dots(u[failed[:SHOWN]], RED, size=5, label="failed sample"),
            Fill(
                np.vstack([pairs(n, low), pairs(n, high)[::-1]]) / (1, true),
                GREEN,
                1,
                opacity=0.25,
                label="95 % band",
            ),
            Line(pairs(n, k / n / true), GREEN, 1, label="estimate"),
        ]
        numbers = {
            "samples": count,
            "failures": len(failed),
            "estimate": len(failed) / count,
            "true pf": true,
        }
        numbers["CoV"] = float(np.sqrt((1 - true) / (count * true)))
        return Scene(
            layers, numbers, note=f"At most {SHOWN:,} samples of each kind are drawn." * (count > SHOWN)
        )
