"""Lesson 01: the nearest point of failure is the likeliest, and FORM misjudges what lies beside it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtr

from relkit._types import Array
from relkit.model.distributions import Lognormal
from relkit.model.problem import Problem
from relkit.plots.style import BLUE, GREEN, GREY, INK, PINK, RED
from relkit.second_order.paraboloid import exact_probability
from relkit.widgets.controls import Choice, Control, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.explorers.curvature.curve import Curve, Place
from relkit.widgets.explorers.curvature.physical_view import PhysicalPlane, PhysicalRows
from relkit.widgets.layers import Dots, Fill, Layer, Line, Text, arrow, circle, pairs
from relkit.widgets.scene import Handle, Scene
from relkit.widgets.section import Section, check_suits

ACROSS, EXTENT = np.array([0.8, -0.6]), (-2.8, 5.2, -2.8, 5.2)  # of the presets
SPACE, PHYSICAL, PROFILE, BARS = range(4)  # the panels
SHADES = np.array(
    [1e-4, 0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.85]
)  # densities, over that at the design point


def two_loads(height: str) -> Problem:
    """Two lognormal loads that fail above this height over a line y, which is turned to favour no axis."""
    u1, u2 = "log(wind / 40) / 0.25", "log(snow / 60) / 0.2"
    y, v = f"(0.8 * {u1} - 0.6 * {u2})", f"(0.6 * {u1} + 0.8 * {u2})"
    loads = {
        name: Lognormal(mean=median * np.exp(sigma**2 / 2), cov=np.sqrt(np.expm1(sigma**2)))
        for name, median, sigma in [("wind", 40, 0.25), ("snow", 60, 0.2)]
    }
    return Problem(loads, f"{height.replace('y', y)} - {v}")


def bar_length(ratio: Any) -> Any:
    """A scale on which both 10 % and a factor of 1,000 can be seen."""
    return np.arcsinh(3 * np.log(np.clip(ratio, 1e-3, 1e3)))


def beyond_parabola(place: Place) -> float:
    y = np.linspace(-12, 12, 2401)
    heights = place.point @ place.normal + place.kappa * (y - place.point @ place.tangent) ** 2 / 2
    return float(np.trapezoid(ndtr(-heights) * np.exp(-(y**2) / 2), y) / np.sqrt(2 * np.pi))


class DesignPoint(Explorer):
    """A limit state in standard space, with a point to drag along it, shown in physical space too. A graph
    gives the density along the surface, which peaks at the nearest point. Shading and bars show the
    probability that the tangent and the parabola gain or lose.

    It takes a problem of two or more variables. Beyond two it draws a section through the design point.
    """

    _takes, _menu = Problem, "surface"
    _presets = {
        "convex": two_loads("1 + sqrt(2.25 + 0.6 * y**2)"),
        "concave": two_loads("2.5 - 0.1 * y**2 + 0.012 * y**3"),
        "two design points": two_loads("3 - 0.4 * y**2 + 0.012 * y**4 + 0.05 * y"),
        "flat, then steep": two_loads("2.5 + 0.2 * y**4"),
    }
    _controls = {
        "surface": Choice("surface", _presets),
        "position": Slider("position", 1.6, -3, 3, 0.01, dragged=True),
        "grown": Slider("circle grown", 1.0, 0, 1, 0.01, dragged=True),
    }
    _buttons = {"Snap to the design point": "snap"}
    _height = 6.0

    def snap(self) -> None:
        """Go downhill in distance, to the nearest design point."""
        self.set(position=self._curve.downhill(self._now.position), grown=1.0)

    def _prepare(self) -> None:
        check_suits(self._subject, "DesignPoint")
        self._section = Section(self._subject, None if self._own else EXTENT)
        self._curve = Curve(self._section, None if self._own else ACROSS)
        self._least = float(np.hypot(*self._curve.at(self._curve.nearest).point))

    def _adapt(self) -> dict[str, Control]:
        low, high = self._curve.positions[[0, -1]].tolist()
        start = self._curve.nearest if self._own else min(self._controls["position"].value, high)  # type: ignore[type-var]
        position = replace(self._controls["position"], value=start, low=low, high=high)  # type: ignore[call-arg]
        return {"position": position, "grown": self._controls["grown"]}

    def _play(self) -> Iterator[dict[str, float]]:
        for share in np.sin(np.linspace(0.02, 1, 75) * np.pi / 2):
            yield {"position": self._curve.nearest, "grown": float(share)}

    def _telling(self) -> dict[str, float]:
        return {"position": self._curve.nearest}

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        if handle == "profile":
            return {"position": xy[0], "grown": 1}
        return {"position": self._curve.position_of(xy), "grown": 1}

    def _density(self, distance: Any) -> Any:
        return np.exp((self._least**2 - distance**2) / 2)

    def _backdrop(self, figure: Figure) -> None:
        cells = figure.add_gridspec(2, 2, width_ratios=[1.55, 1], height_ratios=[3.9, 1])
        beside = cells[0, 1].subgridspec(2, 1, height_ratios=[2.1, 1])
        space, physical, profile, bars = map(
            figure.add_subplot, (cells[0, 0], beside[0], beside[1], cells[1, :])
        )
        section, curve = self._section, self._curve
        section.draw(space)
        space.set_title("Standard space")
        self._physical = (PhysicalPlane if section.is_whole else PhysicalRows)(
            section, curve.points, physical
        )

        density = self._density(curve.distances)
        profile.fill_between(curve.positions, density, color=GREY, alpha=0.3, linewidth=0)
        profile.plot(curve.positions, density, color=INK, linewidth=1.2)
        profile.set(ylim=(0, 1.15), yticks=[0, 1], xticks=[], title="Density along the surface")
        profile.margins(x=0)

        bars.axvline(0, color=INK, linewidth=1)
        bars.set_xticks(
            bar_length([0.01, 0.1, 0.5, 1, 2, 10, 100]), ["÷100", "÷10", "÷2", "right", "×2", "×10", "×100"]
        )
        bars.set_yticks([0, 1], ["tangent (FORM)", "parabola (SORM)"])
        bars.set(xlim=bar_length([1e-3, 1e3]), ylim=(1.6, -0.6))
        bars.set_xlabel("← too low: unsafe         the probability beyond it         too high →")

    def _scene(self) -> Scene:
        now, section = self._now, self._section
        place = self._curve.at(now.position)
        point, normal, kappa = place.point, place.normal, round(place.kappa, 4)
        distance, true = float(np.hypot(*point)), section.pf
        beta = distance if section.g((0, 0)) > 0 else -distance
        angle = round(float(np.degrees(np.arccos(np.clip(point @ normal / beta, -1, 1)))), 1) if beta else 0.0
        tangent_pf = float(ndtr(-point @ normal))
        missed = max(true - section.pf_beyond(normal, float(point @ normal)), 0.0)
        whole = "true pf" if section.is_whole else "pf in this section"
        numbers = {"distance": distance, "angle to the normal (°)": angle, "κ": kappa, whole: true}
        numbers |= {"pf beyond the tangent": tangent_pf, "pf beyond the parabola": beyond_parabola(place)}
        numbers |= {"missed": missed * (missed > 1e-4 * true), "added": tangent_pf - true + missed}
        numbers["added"] *= numbers["added"] > 1e-4 * true  # less than that is the error of the integration
        numbers |= {"FORM pf": float(ndtr(-beta)), "SORM pf": exact_probability(beta, np.array([kappa]))}
        headline = {
            "distance": INK,
            "pf beyond the tangent": BLUE,
            "pf beyond the parabola": GREEN,
            whole: GREY,
        }

        layers = self._circle(now.grown * point)
        handles = [Handle("point", "The point on the limit state", now.grown * point)]
        if now.grown < 1:
            waiting = dict.fromkeys(numbers, "") | {"distance": now.grown * distance, whole: true}
            note = "The circle grows, and the density on it falls. It has not met the surface yet."
            return Scene([*self._keys(), *layers], waiting, handles, note, headline, hidden=numbers)
        on_profile = (now.position, self._density(distance))
        handles.append(Handle("profile", "The point, on the graph of density", on_profile, PROFILE))
        layers = [*self._keys(), *self._shading(place), *layers, *self._models(place)]
        layers.append(Dots(on_profile, INK, PROFILE))
        for row, (name, color) in enumerate(
            [("pf beyond the tangent", BLUE), ("pf beyond the parabola", GREEN)]
        ):
            layers += self._bar(row, numbers[name] / max(true, 1e-300), color)
        return Scene(
            layers, numbers, handles, self._note(beta, angle, kappa), headline, ["FORM pf", "SORM pf"]
        )

    def _keys(self) -> list[Layer]:
        return [
            Fill([], RED, opacity=0.7, label="missed: failed, but before the tangent"),
            Fill([], PINK, opacity=0.7, label="added: safe, but beyond the tangent"),
        ]

    def _circle(self, point: Array) -> list[Layer]:
        radius = float(np.hypot(*point))
        return [
            Line(circle((0, 0), radius), INK, size=1.2, dashed=True),
            Line([(0, 0), point], INK, size=1.2),
            Dots(point),
            *self._physical.layers(point, PHYSICAL),
        ]

    def _shading(self, place: Place) -> list[Layer]:
        """The two misjudged regions, darker where the density is higher: each is laid on once more within
        every circle of `SHADES`."""
        layers: list[Layer] = []
        for failed, color in (True, RED), (False, PINK):
            outline = self._curve.misjudged(place, failed)
            distances = np.maximum(np.hypot(*outline.T), 1e-9)[:, None]
            for radius in np.inf, *np.sqrt(self._least**2 - 2 * np.log(SHADES)):
                layers.append(Fill(outline * np.minimum(radius / distances, 1), color, opacity=0.18))
        return layers

    def _models(self, place: Place) -> list[Layer]:
        point, normal, s = place.point, place.normal, np.linspace(-12, 12, 161)[:, None]
        along = point + s * place.tangent
        return [
            Line(along[[0, -1]], BLUE),
            Line(along + place.kappa * s**2 / 2 * normal, GREEN, size=2.2, dashed=True),
            Line(arrow(point, point - normal, 0.25), INK),
            Text(point - 0.8 * normal + 0.35 * place.tangent, text="α"),
        ]

    def _bar(self, row: int, ratio: float, color: str) -> list[Layer]:
        end, factor = bar_length(ratio), max(ratio, 1 / max(ratio, 1e-300))
        text = f"  {'×' if ratio >= 1 else '÷'}{factor:.3g}  "
        return [
            Fill(
                pairs([0, end, end, 0], row + np.array([-0.36, -0.36, 0.36, 0.36])), color, BARS, opacity=0.85
            ),
            Text((0, row), INK, BARS, text=text, align="right" if ratio >= 1 else "left", bold=True),
        ]

    def _note(self, beta: float, angle: float, kappa: float) -> str:
        section, remarks = self._section, []
        if angle < 1:
            verdict = "a design point" if 1 + beta * kappa > 0 else "a saddle: the distance falls both ways"
            remarks.append(f"The circle touches the surface. This is {verdict}.")
        if not section.is_whole:
            remarks.append(
                f"Other directions bend too: with all of them, SORM gives {section.second.pf:.2e}."
            )
        return " ".join([*remarks[: angle < 1], section.note, *remarks[angle < 1 :]]).strip()
