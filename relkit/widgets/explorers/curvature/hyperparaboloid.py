"""Lesson 01: the paraboloid over the sphere of radius β, and how well the formulas give its probability."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scipy.special import chdtrc, chdtri, ndtr

from relkit._types import Array
from relkit.model.problem import Problem
from relkit.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY
from relkit.second_order.formulas import FORMULAS, LABELS, Undefined, estimate
from relkit.second_order.paraboloid import exact_probability
from relkit.widgets.controls import Choice, Control, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, Text, level_lines, pairs, strokes
from relkit.widgets.scene import Scene
from relkit.widgets.section import Section, check_suits
from relkit.widgets.solid import SURFACE, Solid, Surface, disc, stage, turning

SOLID, GRAPH = range(2)  # the panels
REACH = 0.6  # of the curvatures
DRAWN = 1000  # samples, at most
OTHERS = [name for name in FORMULAS if name != "breitung"]
SHOWN = {"no other": [], **{LABELS[name]: [name] for name in OTHERS}, "all eight": OTHERS}
COLORS = {"breitung": RED} | dict(zip(OTHERS, [GREEN, PINK, ORANGE, SKY, GREEN, PINK, GREY], strict=True))
SPHERE = "#9cc7e6"


def by_formula(name: str, beta: float, kappa: Array) -> float:
    with suppress(Undefined):
        return estimate(name, beta, kappa)
    return np.nan


class Hyperparaboloid(Explorer):
    """A paraboloid that rests on the sphere of radius β, among samples, shaped by sliders for β, κ₁ and κ₂. A
    graph compares its exact probability with FORM's and Breitung's, and any other formula's, against κ₁.
    At βκ₁ = -1 it hugs the sphere, and the formulas break down.

    Given a problem of three or more variables, it starts as that problem's paraboloid.
    """

    _takes = Problem
    _controls = {
        "beta": Slider("β", 2.5, 1, 4, 0.05),
        "formula": Choice("other formula", SHOWN),
        "kappa1": Slider("κ₁", -0.15, -REACH, REACH, 0.01),
        "kappa2": Slider("κ₂", 0.1, -REACH, REACH, 0.01),
        **turning(15, 14),
    }
    _height = 5.2

    def _prepare(self) -> None:
        self._sliders: dict[str, Control] = {}
        self._rest, self._remark = np.empty(0), ""  # the curvatures that have no slider
        rng = np.random.default_rng(3)
        directions = rng.standard_normal((DRAWN, 3))
        self._directions = directions / np.linalg.norm(directions, axis=1)[:, None]
        if self._own:
            check_suits(self._subject, "Hyperparaboloid", fewest=3)
            section = Section(self._subject)
            beta, (lowest, *rest, highest) = section.first.beta, section.second.curvatures.tolist()
            reach = max(REACH, 1.2 * -lowest, 1.2 * highest)
            self._sliders = {
                "beta": Slider("β", beta, min(1, np.floor(beta)), max(4, np.ceil(beta)), 0.01),
                "kappa1": Slider.over("κ₁", lowest, -reach, reach),
                "kappa2": Slider.over("κ₂", highest, -reach, reach),
            }
            self._rest, self._remark = np.array(rest), section.solid_note
            if rest:
                self._remark += (
                    f" A section of {len(rest) + 3} variables: every pf counts the other curvatures too."
                )

    def _adapt(self) -> dict[str, Control]:
        return self._sliders

    def _play(self) -> Iterator[dict[str, float]]:
        """From the plane to the sphere."""
        slider: Any = self._offered["kappa1"]
        for kappa in np.linspace(0, slider.nearest(-1 / (self._now.beta or 1e-9)), 61):
            yield {"kappa1": float(kappa)}

    def _telling(self) -> dict[str, float]:
        return {} if self._own else {"kappa1": -0.35}

    def _backdrop(self, figure: Figure) -> None:
        solid, graph = figure.subplots(1, 2, width_ratios=[2.1, 1])
        stage(solid)
        slider: Any = self._offered["kappa1"]
        graph.set(xlim=(slider.low, slider.high), ylim=(0, 1), yticks=[], xlabel="$κ_1$", title="$p_f$")
        graph.spines.left.set_visible(False)

    def _scene(self) -> Scene:
        now = self._now
        beta, kappa = now.beta, np.array([now.kappa1, now.kappa2, *self._rest])
        exact, formulas = exact_probability(beta, kappa), ["breitung", *SHOWN[now.formula]]
        estimates = {LABELS[name]: by_formula(name, beta, kappa) for name in FORMULAS}
        cloud, failed, total = self._cloud(beta, kappa[:2])
        numbers: dict[str, Any] = {"βκ₁": round(beta * now.kappa1, 3), "exact pf": exact}
        numbers |= {"FORM pf": float(ndtr(-beta)), "Breitung pf": estimates["Breitung"]}
        numbers["failed samples"] = (
            f"{failed:,} of {total:,}" if total < 1e10 else f"{failed:,} of {total:.0e}"
        )
        ratios = {"FORM": numbers["FORM pf"]} | estimates
        numbers |= {name: round(pf / max(exact, 1e-300), 2) for name, pf in ratios.items()}
        numbers = {name: None if value != value else value for name, value in numbers.items()}
        note = "A formula's figure is its ratio to the exact pf. Samples inside the sphere are hidden."
        if (closest := min(1 + beta * kappa)) <= 1e-9:
            what = (
                "hugs the sphere"
                if closest > -1e-9
                else "cuts into the sphere, so its apex is not its nearest point"
            )
            note = f"1 + βκ ≤ 0: the surface {what}, and no formula applies. The exact pf is still finite."
        layers = [self._solid(beta, kappa[:2], cloud), *self._graph(beta, kappa, formulas)]
        headline = {"βκ₁": GREY, "exact pf": INK, "FORM pf": BLUE, "Breitung pf": RED}
        hidden = [LABELS[name] for name in FORMULAS if name not in formulas]
        return Scene(layers, numbers, note=f"{note} {self._remark}".strip(), headline=headline, hidden=hidden)

    def _cloud(self, beta: float, kappa: Array) -> tuple[list[Layer], int, int]:
        """Of a round number of samples, those that lie beyond the surface's nearest point."""
        product = min(min(beta * kappa), -1)
        nearest = abs(beta) * np.sqrt(-2 * product - 1) / -product
        tail = max(chdtrc(3, nearest**2), 1e-300)
        power = 10.0 ** np.floor(np.log10(DRAWN / tail))
        total = power * (DRAWN / tail // power)
        count = round(total * tail)
        u = self._directions[:count] * np.sqrt(chdtri(3, (np.arange(count) + 0.5) / total))[:, None]
        fails = u[:, 2] >= beta + u[:, :2] ** 2 @ kappa / 2
        near = np.linalg.norm(u, axis=1) < self._radius(beta)
        dots: list[Layer] = [
            Dots(u[~fails & near], BLUE, size=2.5, opacity=0.55),
            Dots(u[fails & near], "#b33000", size=5, label="failed sample"),
        ]
        return dots, int(fails.sum() + (total - count) * (beta < 0)), int(total)

    def _radius(self, beta: float) -> float:
        """Of the ball that the picture shows."""
        return max(abs(beta) + 1.7, 3.7)

    def _solid(self, beta: float, kappa: Array, cloud: list[Layer]) -> Solid:
        radius, size, ways = self._radius(beta), abs(beta), disc(1, 2, 36)[1]
        bend = ways**2 @ kappa / 2  # the height over the apex at one unit out, along each way
        out = np.linspace(0, 0.8 * radius, 200)[:, None]
        rim = np.where(np.hypot(out, beta + bend * out**2) < radius, out, 0).max(axis=0)
        rim = np.minimum(rim, np.sqrt(max(size, 1) / np.maximum(np.abs(bend), 1e-9)))
        plan = np.linspace(0, 1, 11)[:, None, None] * rim[:, None] * ways
        paraboloid = np.dstack([plan, beta + plan**2 @ kappa / 2])
        polar = np.linspace(0, np.pi, 19)[:, None, None]
        sphere = size * np.dstack([np.sin(polar) * ways, np.cos(polar) + 0 * ways[:, :1]])
        inside = level_lines(plan[1:], np.linalg.norm(paraboloid[1:], axis=-1), size - 1e-3)
        parts = [
            Surface(0.99 * sphere, SPHERE, label="sphere of radius β"),
            Surface(paraboloid, SURFACE, opacity=0.6),
            Line(paraboloid[-1], SURFACE, size=1.5),
            Line(np.vstack([paraboloid[::-1, 18], paraboloid[:, 0]]), INK, size=2.2),
            Line(np.column_stack([inside, beta + inside**2 @ kappa / 2]), RED, size=2),
            Line(
                np.dstack([0.75 * radius * ways[None], np.full((1, 37), beta)]), BLUE, size=1.3, dashed=True
            ),
            Text(paraboloid[-1, 0] + (0.3, 0, 0), text="y₁"),
            Text(paraboloid[-1, 9] + (0, 0.3, 0), text="y₂"),
            Dots((0, 0, beta)),
            *cloud,
        ]
        return Solid.of(parts, self._now, SOLID, radius * np.vstack([np.eye(3), -np.eye(3)]))

    def _graph(self, beta: float, kappa: Array, formulas: list[str]) -> list[Layer]:
        """pf against κ₁, on a log scale that follows the exact curve, so that the graph is never empty."""
        slider: Any = self._offered["kappa1"]
        wall, edge = -1 / (beta or 1e-9), slider.low if beta >= 0 else slider.high
        crowded = wall * (1 - np.geomspace(0.002, 0.5, 8))  # where the formulas bend
        sweep = np.union1d(np.linspace(slider.low, slider.high, 15), crowded.clip(slider.low, slider.high))
        sweep = np.union1d(sweep, kappa[:1])
        sets = [np.array([k, *kappa[1:]]) for k in sweep]
        exact, form = np.array([exact_probability(beta, k) for k in sets]), float(ndtr(-beta))
        low, high = max(min(exact.min(), form) / 1.5, 1e-300), max(exact.max(), form, 1e-299) * 2.5

        def height(pf: Any) -> Any:
            return np.log(np.maximum(pf, 1e-300) / low) / np.log(high / low)

        ticks = np.array(
            LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=9).tick_values(low, high)
        )
        ticks = ticks[(height(ticks) > 0) & (height(ticks) < 0.95) & (ticks <= 1)]
        layers: list[Layer] = [
            Fill(
                pairs([edge, wall, wall, edge], [0, 0, 1, 1]), GREY, GRAPH, opacity=0.18 * slider.takes(wall)
            ),
            Line(strokes(pairs([slider.low, slider.high], height(ticks)[:, None])), GREY, GRAPH, size=0.5),
            *(
                Text((slider.high, height(pf) + 0.022), "#555555", GRAPH, 13, text=f"{pf:.1g}", align="right")
                for pf in ticks
            ),
            Line(pairs(kappa[0], [0, 1]), GREY, GRAPH, size=1),
        ]
        curves = [("exact", exact, INK, False), ("FORM", np.full(len(sweep), form), BLUE, True)]
        for name in formulas:
            values = np.array([by_formula(name, beta, k) for k in sets])
            curves.append((LABELS[name], values, COLORS[name], name.startswith("hong")))
        for label, values, color, dashed in curves:
            points = pairs(sweep, height(values))
            layers.append(
                Line(points, color, GRAPH, 3 if label == "exact" else 1.8, label=label, dashed=dashed)
            )
            layers.append(Dots(points[sweep == kappa[0]], color, GRAPH, size=8))
        return layers
