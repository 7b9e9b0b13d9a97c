"""Lesson 01: a cut through a surface, and the shape operator: how the normal tips for each step."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from relkit._types import Array
from relkit.model.distributions import Normal
from relkit.model.problem import Problem
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, FAILED, GREEN, GREY, INK, PINK, RED, SAFE
from relkit.second_order.curvatures import Graph, graph
from relkit.widgets.controls import Choice, Control, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, Text, arrow, circle, pairs, strokes
from relkit.widgets.scene import Handle, Scene
from relkit.widgets.section import Section, check_suits
from relkit.widgets.solid import SURFACE, Solid, Surface, disc, pointer, stage, turning

SOLID, CUT, ABOVE = range(3)  # the panels
RIM, ROAM, HIGHEST = 2.4, 1.6, 2.0  # of the surface that is drawn, of the point, and of heights
SHARPEST = 0.7  # a surface that bends more is drawn larger, so as to bend this much
ARC = np.linspace(-1.8, 1.8, 37)  # lengths along the cut
STENCIL, STEP = grid((-1, 1, -1, 1), 3), 0.01


def quadric(height: str) -> Problem:
    """Three standard normals, which fail above this height over the plane u₃ = 2."""
    return Problem(dict.fromkeys(["u1", "u2", "u3"], Normal(mean=0, std=1)), f"2 + {height} - u3")


class Curvatures(Explorer):
    """A surface to turn by dragging, cut through a movable point by a plane that holds the normal. Beside it
    the cut lies flat, with its osculating circle. A dial shows which way the normal tips, and how far, for a
    step in each direction: that is the shape operator.

    It takes a problem of three or more variables, and draws the surface about its design point.
    """

    _takes, _menu = Problem, "surface"
    _presets = {
        "pass": quadric("-0.15 * u1**2 + 0.25 * u2**2"),
        "bowl": quadric("0.1 * u1**2 + 0.25 * u2**2"),
        "trough": quadric("0.3 * u2**2"),
        "twisted": quadric("0.35 * u1 * u2"),
    }
    _controls = {
        "surface": Choice("surface", _presets),
        "angle": Slider("cut at θ (°)", 60, 0, 180, 1),
        "step": Slider("step along it", 1.0, -1.5, 1.5, 0.05),
        "u1": Slider("u₁", 0.0, -ROAM, ROAM, 0.05, dragged=True),
        "u2": Slider("u₂", 0.0, -ROAM, ROAM, 0.05, dragged=True),
        **turning(70, 24),
    }
    _height = 5.4

    def _prepare(self) -> None:
        """Lengths are in `_unit`s, which are standard deviations unless the surface is very sharp."""
        check_suits(self._subject, "Curvatures", fewest=3)
        section = Section(self._subject)
        kappa = section.second.curvatures
        self._unit = SHARPEST / max(np.abs(kappa).max(), SHARPEST)
        self._heights = section.heights(0, len(kappa) - 1, 2.5 * self._unit)
        self._to_principal = np.eye(2) if self._own else section.second.directions[:, :2].T
        self._mesh = self._lifted(disc(RIM, 11, 48))
        self._mesh[~(np.abs(self._mesh[..., 2]) < HIGHEST)] = np.nan
        self._dial = 1.2 * max(np.abs(kappa).max() * self._unit, 0.01)  # the curvature that reaches its rim
        remarks = {
            f"A section of {len(kappa) + 1} variables, along its lowest and highest curvatures.": len(kappa)
            > 2,
            f"Lengths are drawn {1 / self._unit:.2g} times their size.": self._unit < 0.95,
        }
        self._remarks = " ".join(
            [*(text for text, applies in remarks.items() if applies), section.solid_note]
        )

    def _adapt(self) -> dict[str, Control]:
        return {name: self._controls[name] for name in ("u1", "u2")}  # a new surface starts at its centre

    def _play(self) -> Iterator[dict[str, float]]:
        for step in -1.5 * np.cos(np.linspace(0, np.pi, 90)):
            yield {"step": float(step)}

    def _backdrop(self, figure: Figure) -> None:
        panels = figure.subplot_mosaic([["solid", "cut"], ["solid", "above"]], width_ratios=[1.6, 1])
        stage(panels["solid"])
        panels["cut"].set(xlim=(-3.6, 3.6), ylim=(-2.7, 2.7), aspect="equal", title="The cut, laid flat")
        panels["above"].set(
            xlim=(-1.75, 1.75), ylim=(-1.3, 1.3), aspect="equal", title="Looking down the normal"
        )
        for name in "cut", "above":
            panels[name].set_axis_off()

    def _lifted(self, v: Array) -> Array:
        y = self._unit * v @ self._to_principal
        return np.concatenate([v, self._heights(y[..., :1], y[..., 1:]) / self._unit], axis=-1)

    def _shape(self, v: Array) -> Graph | None:
        f = self._lifted(v + STEP * STENCIL)[..., 2].T
        slopes = np.array([f[2, 1] - f[0, 1], f[1, 2] - f[1, 0]]) / (2 * STEP)
        twist = (f[2, 2] - f[2, 0] - f[0, 2] + f[0, 0]) / 4
        second = np.array([[np.diff(f[:, 1], 2)[0], twist], [twist, np.diff(f[1], 2)[0]]]) / STEP**2
        if not np.isfinite(f).all():
            return None
        alpha = np.append(slopes, -1) / np.hypot(1, np.linalg.norm(slopes))
        return graph(np.eye(3)[:2], np.eye(3)[2], slopes, second, alpha)

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        if handle == "angle":
            return {"angle": round(np.degrees(np.arctan2(abs(xy[1]), xy[0])))}
        places = self._lifted(grid((-ROAM, ROAM) * 2, 65).reshape(-1, 2))
        misses = np.linalg.norm(self._shown.solid.project(places) - xy, axis=1)
        moves = np.linalg.norm(places[:, :2] - (self._now.u1, self._now.u2), axis=1)
        cost = np.where(np.abs(places[:, 2]) < HIGHEST, misses + 0.1 * moves, np.inf)  # stay on this fold
        return dict(zip(("u1", "u2"), places[np.argmin(cost)].round(2), strict=False))

    def _cut(self, point: Array, plane: Array) -> Array:
        """The surface in the plane, as (along, up), at the lengths `ARC` from the point."""
        x, height = np.linspace(-1.9, 1.9, 77), np.zeros(77)
        for _ in range(8):  # Newton's method, up each normal
            trials = point + pairs(x, height + [[0], [1e-4]]) @ plane
            gap, above = trials[..., 2] - self._lifted(trials[..., :2])[..., 2]
            height -= np.clip(1e-4 * gap / np.maximum(above - gap, 1e-6), -0.5, 0.5)
        line = pairs(x, height)[np.abs(gap) < 1e-3]
        lengths = np.cumsum([0, *np.linalg.norm(np.diff(line, axis=0), axis=1)])
        lengths -= np.interp(0, line[:, 0], lengths)
        return pairs(*(np.interp(ARC, lengths, column) for column in line.T))

    def _scene(self) -> Scene:
        now, v = self._now, np.array([self._now.u1, self._now.u2])
        parts: list[Layer] = [Surface(self._mesh, SURFACE)]
        bounds = [(RIM, 0, HIGHEST), (-RIM, 0, -1.3), (0, RIM + 0.2, 0), (0, -RIM - 0.2, 0)]
        headline = {"κ₁": BLUE, "κ₂": RED, "κ of the section": GREEN}
        if (shape := self._shape(v)) is None:
            handle, numbers = Handle("point", "The point on the surface", (*v, 0)), dict.fromkeys(headline)
            return Scene(
                [Solid.of(parts, now, SOLID, bounds)], numbers, [handle], "No surface here.", headline
            )

        point, normal, turned = self._lifted(v), shape.normal, np.radians(now.angle)
        first = shape.directions[0] * np.sign(shape.directions[0] @ (1, -0.3, 0) or 1)
        principal, step = np.array([first, np.cross(normal, first)]), pairs(np.cos(turned), np.sin(turned))
        tipping = shape.curvatures * step  # the shape operator, which is diagonal in the principal directions
        kappa, plane = float(tipping @ step), np.array([step @ principal, normal])
        cut = self._cut(point, plane)
        moved = pairs(*(np.interp(now.step, ARC, column) for column in cut.T))
        there = point + moved @ plane
        tipped = (self._shape(there[:2]) or shape).normal
        parts += [
            Surface(point + grid((-1.8, 1.8, -0.9, 1.5), 9) @ plane, GREEN, opacity=0.13),
            Line(point + cut @ plane, GREEN, size=3.5, label="the cut"),
            *(
                Line(self._lifted(v + ARC[10:-10, None] * way[:2]), color, label=f"direction of $κ_{k}$")
                for k, way, color in zip((1, 2), principal, (BLUE, RED), strict=True)
            ),
            *pointer(point, point + 1.3 * normal, INK),
            Text(point + 1.5 * normal, text="N", bold=True),
            *pointer(there, there + 1.3 * tipped, PINK),
            Line([], PINK, label="N, a step further"),
            Dots(point),
        ]
        layers = [
            Solid.of(parts, now, SOLID, bounds),
            *self._flat(cut, moved, tipped @ plane.T, kappa),
            *self._from_above(shape.curvatures / self._dial, step),
        ]
        k1, k2, kappa = (round(float(k) / self._unit, 4) + 0.0 for k in (*shape.curvatures, kappa))
        numbers = {"κ₁": k1, "κ₂": k2, "κ of the section": kappa}
        numbers["N has tipped by (°)"] = round(float(np.degrees(np.arccos(min(tipped @ normal, 1)))), 1)
        handles = [Handle("point", "The point on the surface", point)]
        handles.append(Handle("angle", "The direction of the step", step, ABOVE))
        return Scene(
            layers, numbers, handles, self._remarks.strip(), headline | {"N has tipped by (°)": PINK}
        )

    def _flat(self, cut: Array, moved: Array, tipped: Array, kappa: float) -> list[Layer]:
        left, right = cut[0], cut[-1]
        layers: list[Layer] = [
            Fill(np.vstack([cut, (right[0], 9), (left[0], 9)]), FAILED, CUT, opacity=1),
            Fill(np.vstack([cut, (right[0], -9), (left[0], -9)]), SAFE, CUT, opacity=1),
        ]
        radius = 1 / kappa if abs(kappa) > 0.002 else np.inf
        if np.isfinite(radius):
            angles, centre = np.linspace(-1, 1, 121) * min(np.pi, 7 * abs(kappa)), (0, radius)
            hugging = radius * pairs(np.sin(angles), 1 - np.cos(angles))
            layers += [Line(hugging, INK, CUT, size=1.2, dashed=True), Dots(centre, INK, CUT, size=6)]
            layers.append(Line(strokes([[(0, 0), centre], [moved, centre]]), GREY, CUT, size=1))
        words = f"radius {abs(radius) * self._unit:.3g}" if np.isfinite(radius) else "straight"
        return [
            *layers,
            Line([], INK, size=1.2, dashed=True, label="osculating circle"),
            Line(cut, GREEN, CUT, size=3.5),
            Line(arrow((0, 0), (0, 1.3), 0.3), INK, CUT),
            Line(arrow(moved, moved + 1.3 * tipped, 0.3), PINK, CUT, size=2.5),
            Text((0, -2.2), INK, CUT, text=words, bold=True),
        ]

    def _from_above(self, curvatures: Array, step: Array) -> list[Layer]:
        """A step t turns the normal by -Mt. As t goes round its circle, that goes round an ellipse."""
        ring, tip = circle((0, 0), 1), -curvatures * step
        return [
            Line(ring, GREY, ABOVE, size=1),
            Line([(-1, 0), (1, 0)], BLUE, ABOVE, size=1.2),
            Line([(0, -1), (0, 1)], RED, ABOVE, size=1.2),
            Fill(curvatures * ring, PINK, ABOVE, opacity=0.18),
            Line(arrow((0, 0), step), GREEN, ABOVE, size=3),
            Line(arrow((0, 0), tip), PINK, ABOVE, size=3),
            Text(
                step + (0.2 * np.sign(step[0] or 1), 0.1),
                GREEN,
                ABOVE,
                text="step",
                align="left" if step[0] >= 0 else "right",
            ),
            Text(tip + (0, -0.2), INK, ABOVE, text="N tips"),
        ]
