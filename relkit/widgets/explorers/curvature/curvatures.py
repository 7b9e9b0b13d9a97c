"""Lesson 01: principal curvatures, and the normal section that passes from one to the other."""

import numpy as np
from matplotlib.figure import Figure

from relkit._types import Array
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, GREEN, GREY, INK, ORANGE, RED
from relkit.second_order.curvatures import graph
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Line, Text, arrow, level_lines, pairs
from relkit.widgets.scene import TURN, Handle, Scene
from relkit.widgets.view3d import TURNING, View, stage

# Each surface is the graph u₃ = f(u₁, u₂) = ½ vᵀAv, and the failed side is above it.
SURFACES = {
    "pass": np.array([[-0.3, 0.0], [0.0, 0.5]]),
    "bowl": np.array([[0.2, 0.0], [0.0, 0.5]]),
    "trough": np.array([[0.0, 0.0], [0.0, 0.6]]),
    "twisted": np.array([[0.0, 0.35], [0.35, 0.0]]),
}
PLAN, SECTION = grid((-2, 2, -2, 2), 17), grid((-1.5, 1.5, -0.9, 0.9), 31)
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])


class Curvatures(Explorer):
    """A surface in three variables, to turn by dragging, with a movable point, its tangent plane, its
    principal directions and a normal section. A graph shows the section's curvature as it turns from κ₁ to
    κ₂."""

    _controls = {
        "surface": Choice("surface", SURFACES, costly=False),
        "angle": Slider("section at θ (°)", 60, 0, 180, 1),
        "u1": Slider("u₁", 0.0, -1.6, 1.6, 0.05, dragged=True),
        "u2": Slider("u₂", 0.0, -1.6, 1.6, 0.05, dragged=True),
        **TURNING,
    }
    _height = 4.7

    def _backdrop(self, figure: Figure) -> None:
        solid, curve = figure.subplots(1, 2, width_ratios=[1.5, 1])
        stage(solid, 2.9)
        curve.axhline(0, color=GREY, linewidth=0.8)
        curve.set(xlim=(0, 180), ylim=(-0.5, 0.7), xticks=[0, 45, 90, 135, 180])
        curve.set(xlabel="θ, from the direction of $κ_1$ (°)", ylabel="curvature of the section")

    def _lifted(self, v: Array) -> Array:
        height = ((v @ SURFACES[self._now.surface]) * v).sum(axis=-1, keepdims=True) / 2
        return np.concatenate([v, height], axis=-1)

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        if handle == "angle":
            return {"angle": xy[0]}
        now = self._now
        view, v = View(now.azimuth, now.elevation), np.array([now.u1, now.u2])
        for _ in range(8):  # damped Gauss-Newton, so that the point stays on its own fold of the surface
            jacobian = np.column_stack([np.eye(2), SURFACES[now.surface] @ v]) @ view.screen
            step = np.linalg.solve(
                jacobian @ jacobian.T + 0.05 * np.eye(2), jacobian @ (xy - view(self._lifted(v)))
            )
            v = np.clip(v + step, -1.6, 1.6)
        return {"u1": v[0], "u2": v[1]}

    def _scene(self) -> Scene:
        now, second = self._now, SURFACES[self._now.surface]
        view, v = View(now.azimuth, now.elevation), np.array([now.u1, now.u2])
        point, up = self._lifted(v), np.array([0.0, 0, 1])
        downward = np.append(second @ v, -1) / np.hypot(1, np.linalg.norm(second @ v))  # α
        shape = graph(np.eye(3)[:2], up, second @ v, second, downward)
        (k1, k2), normal = shape.curvatures.round(4), shape.normal
        first = shape.directions[0] * np.sign(shape.directions[0] @ (1, -0.3, 0) or 1)
        principal = np.array([first, np.cross(normal, first)])

        def euler(degrees: Array) -> Array:
            return k1 * np.cos(np.radians(degrees)) ** 2 + k2 * np.sin(np.radians(degrees)) ** 2

        along = np.array([np.cos(np.radians(now.angle)), np.sin(np.radians(now.angle))]) @ principal
        plane = np.array([along, normal])
        in_plane = point + SECTION @ plane
        cut = level_lines(SECTION, in_plane[..., 2] - self._lifted(in_plane[..., :2])[..., 2], 0)
        angles, kappa = np.linspace(0, 180, 61), round(float(euler(now.angle)), 4)
        layers = [
            *view.axes(np.array([-2.0, -2.0, -1.3]), (0.8, 0.8, 0.8), ["u₁", "u₂", "u₃"]),
            *view.surface(self._lifted(PLAN), ORANGE, "surface"),
            Fill(view(point + SQUARE @ principal), GREY, opacity=0.25, label="tangent plane"),
            Fill(view(point + SQUARE * (1.5, 0.9) @ plane), GREEN, opacity=0.13),
            Line(view(point + [[-1], [1]] * principal[0]), BLUE, label="direction of $κ_1$"),
            Line(view(point + [[-1], [1]] * principal[1]), RED, label="direction of $κ_2$"),
            Line(view(point + cut @ plane), GREEN, size=3.5, label="normal section"),
            Line(arrow(view(point), view(point + 1.3 * normal)), INK),
            Text(view(point + 1.55 * normal), text="N"),
            Dots(view(point)),
            Line(pairs(angles, euler(angles)), GREEN, 1),
            Line([(0, k1), (180, k1)], BLUE, 1, size=1.2, dashed=True),
            Line([(0, k2), (180, k2)], RED, 1, size=1.2, dashed=True),
            Text((90, k1 - 0.05), BLUE, 1, text="κ₁"),
            Text((90, k2 + 0.05), RED, 1, text="κ₂"),
            Dots((now.angle, kappa), GREEN, 1),
        ]
        handles = [TURN, Handle("point", "The point on the surface", view(point))]
        handles.append(Handle("angle", "The angle of the section", (now.angle, kappa), panel=1))
        return Scene(layers, {"κ₁": float(k1), "κ₂": float(k2), "κ of the section": kappa}, handles)
