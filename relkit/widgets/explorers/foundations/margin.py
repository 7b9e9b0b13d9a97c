"""Lesson 00: resistance, load, and the margin between them."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtr

from relkit._types import Array
from relkit.plots.style import BLUE, FAILED, GREEN, INK, RED, SAFE
from relkit.widgets.controls import Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Line, Text, pairs
from relkit.widgets.scene import Scene


def bell(mean: float, std: float, upto: float = 5) -> Array:
    """A normal density, from 5 standard deviations below the mean to `upto` above it."""
    z = np.linspace(min(-5, upto), upto, 121)
    return pairs(mean + std * z, np.exp(-(z**2) / 2) / (std * np.sqrt(2 * np.pi)))


class Margin(Explorer):
    """The normal densities of a resistance R and a load S, shaped by four sliders, beside the density of the
    margin R - S. The area of the margin's density below zero is the probability of failure."""

    _controls = {
        "mean_r": Slider("mean R (kN)", 200, 120, 260, 1),
        "std_r": Slider("std R (kN)", 30, 15, 50, 1),
        "mean_s": Slider("mean S (kN)", 120, 60, 200, 1),
        "std_s": Slider("std S (kN)", 40, 15, 50, 1),
    }
    _height = 3.5

    def _backdrop(self, figure: Figure) -> None:
        forces, margin = figure.subplots(1, 2)
        forces.set(
            xlim=(0, 350),
            ylim=(0, 0.028),
            xlabel="force (kN)",
            ylabel="density (1/kN)",
            yticks=[0, 0.01, 0.02],
        )
        margin.axvspan(-150, 0, color=FAILED)
        margin.axvspan(0, 300, color=SAFE)
        margin.text(-140, 0.02, "failed")
        margin.text(290, 0.02, "safe", ha="right")
        margin.set(xlim=(-150, 300), ylim=(0, 0.022), xlabel="margin g = R − S (kN)", yticks=[0, 0.01, 0.02])

    def _scene(self) -> Scene:
        now = self._now
        mean, std = float(now.mean_r - now.mean_s), float(np.hypot(now.std_r, now.std_s))
        beta, level = mean / std, 0.4 / std + 0.001
        ticks = mean - np.sign(beta) * std * np.arange(int(abs(beta)) + 1)
        resistance, load = bell(now.mean_r, now.std_r), bell(now.mean_s, now.std_s)
        layers = [
            Fill(resistance, BLUE, opacity=0.15),
            Fill(load, RED, opacity=0.15),
            Line(resistance, BLUE, label="resistance R"),
            Line(load, RED, dashed=True, label="load S"),
            Fill(np.vstack([bell(mean, std, -beta), (0, 0)]), RED, 1, opacity=0.9, label="$p_f$"),
            Line(bell(mean, std), INK, 1, label="margin g"),
            Line([(0, 0), (0, level), (mean, level)], GREEN, 1),
            Dots(pairs(ticks, level), GREEN, 1, size=6),
            Text((max(mean, 0) + 12, level), GREEN, 1, text=f"{beta:.2f} std", align="left"),
        ]
        numbers = {"mean R ÷ mean S": now.mean_r / now.mean_s, "mean of g (kN)": mean, "std of g (kN)": std}
        return Scene(layers, numbers | {"β": beta, "pf": float(ndtr(-beta))})
