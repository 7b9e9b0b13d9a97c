"""Lesson 01: the paraboloid, and how well the eight formulas give its probability."""

from contextlib import suppress

import numpy as np
from matplotlib.figure import Figure

from relkit._types import Array
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, CYCLE, GREY, INK, ORANGE
from relkit.second_order.formulas import FORMULAS, LABELS, Undefined, estimate
from relkit.second_order.paraboloid import exact_probability
from relkit.widgets.controls import Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, Text, pairs
from relkit.widgets.scene import TURN, Scene
from relkit.widgets.view3d import TURNING, View, stage

PLAN = grid((-2.2, 2.2, -2.2, 2.2), 13)
REACH = 0.6  # of the curvatures


def ratios(beta: float, kappa: Array) -> Array:
    """Each formula over the exact probability; NaN where it is undefined."""
    values = np.full(len(FORMULAS), np.nan)
    for i, name in enumerate(FORMULAS):
        with suppress(Undefined):
            values[i] = estimate(name, beta, kappa)
    return values / exact_probability(beta, kappa)


class Hyperparaboloid(Explorer):
    """A paraboloid in three variables, shaped by sliders for β, κ₁ and κ₂. A graph shows each of the eight
    formulas over the exact probability, against κ₁. Several break down as βκ₁ nears -1."""

    _controls = {
        "beta": Slider("β", 2.5, 1, 4, 0.05),
        "kappa1": Slider("κ₁", -0.15, -REACH, REACH, 0.01),
        "kappa2": Slider("κ₂", 0.1, -REACH, REACH, 0.01),
        **TURNING,
    }
    _height = 4.7

    def _backdrop(self, figure: Figure) -> None:
        solid, graph = figure.subplots(1, 2, width_ratios=[1, 1])
        stage(solid, 3.3)
        graph.axhline(1, color=GREY, linewidth=0.8)
        graph.set(xlim=(-REACH, REACH), ylim=(0.4, 1.8), xlabel="$κ_1$", ylabel="formula ÷ exact pf")

    def _scene(self) -> Scene:
        now = self._now
        beta, kappa = now.beta, np.array([now.kappa1, now.kappa2])
        view, apex = View(now.azimuth, now.elevation, (0, 0, 2.4)), (0, 0, beta)
        layers: list[Layer] = [
            *view.axes(np.zeros(3), (2, 1.6, 5.2), ["y₁", "y₂", "v"]),
            Line(
                view.wires(np.dstack([PLAN, np.full(PLAN.shape[:2], beta)]), 12), BLUE, size=1.2, dashed=True
            ),
            Text(view((-2.2, 2.2, beta + 0.35)), BLUE, text="FORM's plane"),
            *view.surface(np.dstack([PLAN, beta + PLAN**2 @ kappa / 2]), ORANGE),
            Line(view([(0, 0, 0), apex]), INK),
            Text(view((0, 0, beta / 3)) - (0.22, 0), text="β"),
            Dots(view(apex)),
        ]
        wall = -1 / beta
        lowest = max(wall + 0.004, -REACH)
        sweep = lowest + (REACH - lowest) * np.linspace(0, 1, 22) ** 2  # crowded where the formulas bend
        curves, here = np.array([ratios(beta, np.array([k, now.kappa2])) for k in sweep]), ratios(beta, kappa)
        layers.append(Fill([(-2, 0), (wall, 0), (wall, 2), (-2, 2)], GREY, 1, opacity=0.2))
        layers.append(Text((-0.59, 0.46), INK, 1, text="βκ₁ ≤ −1" * (wall > -REACH), align="left"))
        layers.append(Line(pairs(now.kappa1, [0, 2]), INK, 1, size=1))
        for i, (name, color) in enumerate(zip(FORMULAS, CYCLE, strict=True)):
            layers.append(
                Line(pairs(sweep, curves[:, i]), color, 1, size=1.7, dashed=i > 4, label=LABELS[name])
            )
            layers.append(Dots((now.kappa1, here[i]), color, 1, size=7))
        numbers: dict[str, float | None] = {"βκ₁": round(beta * now.kappa1, 3)}
        numbers["exact pf"] = exact_probability(beta, kappa)
        for name, ratio in zip(FORMULAS, here, strict=True):
            numbers[LABELS[name]] = None if np.isnan(ratio) else round(float(ratio), 2)
        note = "Each formula is given as its ratio to the exact pf."
        if 1 + beta * kappa.min() <= 0:
            note = "1 + βκ ≤ 0: the apex is no longer the nearest point, and no formula applies."
        return Scene(layers, numbers, [TURN], note)
