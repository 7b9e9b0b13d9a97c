"""Lesson 01: find the design point by hand."""

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from relkit._types import Array
from relkit.plots.spaces import standard_axes
from relkit.plots.style import BLUE, FAILED, GREEN, GREY, INK, RED, SAFE
from relkit.second_order.paraboloid import exact_probability
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, Text, arrow, circle, nearest_along, pairs
from relkit.widgets.scene import Handle, Scene

# Each surface is a height v over a line y. Both are turned, so that the picture favours no axis.
SURFACES = {
    "convex": lambda y: 1 + np.sqrt(2.25 + 0.6 * y**2),
    "concave": lambda y: 2.5 - 0.1 * y**2 + 0.012 * y**3,
    "two design points": lambda y: 3 - 0.4 * y**2 + 0.012 * y**4 + 0.05 * y,
    "flat, then steep": lambda y: 2.5 + 0.2 * y**4,
}
TURNED = np.array([[0.8, -0.6], [0.6, 0.8]])
Y = np.linspace(-9, 9, 1801)


class DesignPoint(Explorer):
    """A limit state in standard space, with a point to drag along it. The point's distance, normal, tangent,
    osculating circle and parabola follow, and bars compare FORM's and SORM's pf with the true one."""

    _controls = {
        "surface": Choice("surface", SURFACES),
        "position": Slider("position", 1.6, -3, 3, 0.01, dragged=True),
    }
    _buttons = {"Snap to the design point": "snap"}
    _height = 4.9

    def snap(self) -> None:
        """Go downhill in distance, to the nearest design point."""
        height, start = SURFACES[self._now.surface], self._now.position
        found = minimize_scalar(lambda y: y**2 + height(y) ** 2, bracket=(start, start + 0.01))
        self.set(**self._within_range({"position": found.x}))

    def _backdrop(self, figure: Figure) -> None:
        heights = SURFACES[self._now.surface](Y)
        self._curve = pairs(Y, np.minimum(heights, 50)) @ TURNED
        self._true = float(np.trapezoid(ndtr(-heights) * np.exp(-(Y**2) / 2), Y) / np.sqrt(2 * np.pi))
        space, bars = figure.subplots(1, 2, width_ratios=[1.6, 1])
        space.set_facecolor(SAFE)
        space.fill(*np.vstack([self._curve, [(9, 60), (-9, 60)] @ TURNED]).T, color=FAILED)
        space.plot(*self._curve.T, color=INK, label="limit state g = 0")
        standard_axes(space, (-3, 5.5, -3, 5.5))
        space.text(-2.7, -2.7, "safe")
        space.text(5.2, 5, "failed", ha="right")
        bars.axhline(1, color=INK, linewidth=1)
        bars.set(
            xlim=(-0.6, 1.6),
            ylim=(0, 2.2),
            ylabel="estimate ÷ true pf",
            title="If this were the design point",
        )
        bars.set_xticks([0, 1], ["FORM", "SORM"])

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        return {"position": Y[0] + (Y[1] - Y[0]) * nearest_along(self._curve, xy)}

    def _scene(self) -> Scene:
        y, h = self._now.position, 1e-3
        before, here, after = SURFACES[self._now.surface](np.array([y - h, y, y + h]))
        slope, bend = (after - before) / (2 * h), (after - 2 * here + before) / h**2
        kappa = round(bend / (1 + slope**2) ** 1.5, 4)
        point = np.array([y, here]) @ TURNED
        tangent, normal = np.array([[1, slope], [-slope, 1]]) @ TURNED / np.hypot(1, slope)  # normal = -α
        distance = float(np.hypot(*point))
        angle = round(float(np.degrees(np.arccos(min(point @ normal / distance, 1)))), 1)
        estimates = float(ndtr(-distance)), exact_probability(distance, np.array([kappa]))

        s = np.linspace(-6, 6, 81)[:, None]
        osculating = circle(point + normal / kappa, 1 / kappa) if abs(kappa) > 0.02 else point + s * tangent
        layers: list[Layer] = [
            Line(circle((0, 0), distance), GREY, size=1.2, dashed=True, label="same distance"),
            Line([(0, 0), point], GREY, size=1.5),
            Line(osculating, GREEN, size=1.4, label="osculating circle"),
            Line(point + s * tangent, BLUE, label="tangent (FORM)"),
            Line(point + s * tangent + kappa * s**2 / 2 * normal, RED, dashed=True, label="parabola (SORM)"),
            Line(arrow(point, point - normal, 0.25), INK),
            Text(point - 0.9 * normal + 0.35 * tangent, text="α"),
            Dots(point),
        ]
        for x, (pf, color) in enumerate(zip(estimates, (BLUE, RED), strict=True)):
            ratio = pf / self._true
            layers.append(
                Fill([(x - 0.3, 0), (x - 0.3, ratio), (x + 0.3, ratio), (x + 0.3, 0)], color, 1, opacity=0.8)
            )
            layers.append(Text((x, min(ratio + 0.08, 2.1)), panel=1, text=f"{ratio:.2f}"))
        numbers = {"distance": distance, "angle to the normal (°)": angle, "κ": kappa}
        numbers |= {"FORM pf": estimates[0], "SORM pf": estimates[1], "true pf": self._true}
        note = ""
        if angle < 1:
            verdict = (
                "a design point" if 1 + distance * kappa > 0 else "a saddle: the distance falls both ways"
            )
            note = f"The normal points at the origin. This is {verdict}."
        return Scene(layers, numbers, [Handle("point", "The point on the limit state", point)], note)
