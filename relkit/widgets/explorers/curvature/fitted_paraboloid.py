"""Lesson 01: the true surfaces of the papers' examples, beside the paraboloids that SORM fits to them."""

import numpy as np
from matplotlib.figure import Figure

from relkit.cases import sorm_dg
from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, GREEN, INK, ORANGE, RED
from relkit.second_order.sorm import sorm
from relkit.widgets.controls import Choice
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Line
from relkit.widgets.scene import TURN, Scene
from relkit.widgets.view3d import TURNING, View, stage

EXAMPLES = {"footing": sorm_dg.footing, "fatigue": sorm_dg.fatigue}
PLAN = grid((-2.5, 2.5, -2.5, 2.5), 17)
STRETCH = 3  # of heights in the solid view: the surfaces are too gentle to see otherwise


class FittedParaboloid(Explorer):
    """The limit state of the footing or the fatigue example along two principal directions, with the
    paraboloid that SORM puts in its place. A graph shows both, cut along each of the two directions."""

    _controls = {
        "example": Choice("example", EXAMPLES),
        "first": Choice("first direction", ["1", "2", "3", "4", "5"]),
        "second": Choice("second direction", ["1", "2", "3", "4", "5"], start="4"),
        **TURNING,
    }

    def _backdrop(self, figure: Figure) -> None:
        fit = sorm(EXAMPLES[self._now.example]())
        count, asked = len(fit.curvatures), [int(self._now.first) - 1, int(self._now.second) - 1]
        i, j = np.minimum(asked, count - 1)
        self._pair = [int(i), int(j if j != i else (i + 1) % count)]
        self._note = f"Heights in the solid view are stretched {STRETCH} times."
        if self._pair != asked:
            self._note += f" It takes two different directions, from 1 to {count}."
        self._kappa, first = fit.curvatures[self._pair], fit.form
        self._fitted = PLAN**2 @ self._kappa / 2
        on_plane, self._true = first.u + PLAN @ fit.directions[self._pair], self._fitted.copy()
        for _ in range(8):  # Newton's method for the height at which g = 0
            g, above = (
                first.problem.evaluate(on_plane - (self._true + h)[..., None] * first.alpha)
                for h in (0, 1e-5)
            )
            self._true -= 1e-5 * g / (above - g)

        solid, cuts = figure.subplots(1, 2, width_ratios=[1.3, 1])
        stage(solid, 3.7)
        y, middle = PLAN[0, :, 0], len(PLAN) // 2
        for axis, (k, color) in enumerate(zip(self._pair, (BLUE, GREEN), strict=True)):
            true, fitted = self._true.take(middle, axis), self._fitted.take(middle, axis)
            cuts.plot(y, true, color=color, label=f"true, along $y_{k + 1}$")
            cuts.plot(y, fitted, "--", color=color, label=f"parabola, along $y_{k + 1}$")
        cuts.set(xlabel="y, along the principal direction", ylabel="height over the tangent plane, v − β")
        cuts.set_ylim(-0.55, 0.3)

    def _scene(self) -> Scene:
        view, middle = View(self._now.azimuth, self._now.elevation), len(PLAN) // 2
        true, fitted = (np.dstack([PLAN, STRETCH * height]) for height in (self._true, self._fitted))
        names = [f"y{'₁₂₃₄₅'[k]}" for k in self._pair]
        layers = [
            *view.axes(np.zeros(3), (3.1, 3.1, 2), [*names, "v"]),
            *view.surface(true, ORANGE, "true surface"),
            Line(view.wires(fitted, 4), RED, size=1.2, dashed=True, label="paraboloid"),
            Line(view(true[middle]), BLUE),
            Line(view(true[:, middle]), GREEN),
            Dots(view((0, 0, 0)), INK),
        ]
        numbers = {
            f"κ{name[1]}": round(float(kappa), 3) for name, kappa in zip(names, self._kappa, strict=True)
        }
        numbers["largest gap"] = round(float(np.nanmax(np.abs(self._true - self._fitted))), 3)
        return Scene(layers, numbers, [TURN], self._note)
