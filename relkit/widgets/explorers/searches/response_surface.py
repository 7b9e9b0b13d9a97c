"""Lesson 03: the response surface closes in on the limit state."""

import numpy as np
from matplotlib.figure import Figure

from relkit.plots.spaces import grid
from relkit.plots.style import BLUE, GREEN, INK, PINK, RED
from relkit.search.adaptive import FIRST_FIT, fit
from relkit.search.form import form
from relkit.second_order.sorm import sorm
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorers.searches.arena import Arena, path_of, standard_problem, start_at
from relkit.widgets.layers import Dots, Layer, Line, level_lines, pairs
from relkit.widgets.scene import Handle, Scene

MOST = 7  # true points
FORMULAS = {
    "a product": "(1 + 0.2 * u1) * (1 - 0.1 * u2)^2 - 0.45",
    "a steeper product": "(1 + 0.25 * u1) * (1 - 0.15 * u2)^2 - 0.25",
    "no cross term": "exp(0.4 * u1 + 1.5) - u2",
}
ERRORS = {"error of β": BLUE, "error of α": GREEN, "error of κ": PINK}


class ResponseSurface(Arena):
    """A true limit state, and the quadratic response surface fitted to the points paid for so far. A graph
    shows the errors of the surface's β, normal and curvature against the true calls spent."""

    _problems = {name: (standard_problem(g), (-5, 2, -2, 5)) for name, g in FORMULAS.items()}
    _controls = {
        "problem": Choice("problem", _problems),
        "points": Slider("true points", FIRST_FIT, FIRST_FIT, MOST, 1),
        **start_at(0.0, 0.0),
    }
    _height = 4.6

    def _backdrop(self, figure: Figure) -> None:
        space, errors = figure.subplots(1, 2, width_ratios=[1.25, 1])
        self._draw_problem(space)
        self._true, self._grid = sorm(form(self._problem, tolerance=1e-6)), grid(self._extent, 61)
        errors.set(yscale="log", xlim=(8, 3 * MOST + 1), ylim=(1e-7, 3), xticks=range(9, 3 * MOST + 1, 3))
        errors.set(xlabel="true calls of g", ylabel="error of the response surface")

    def _scene(self) -> Scene:
        handles, true = [Handle("start", "The start", self._start)], self._true
        history = self._search("adaptive", self._start, tolerance=1e-12, max_iterations=MOST).history
        paid = tuple(point for point in history if point.phase != "surrogate")
        if len(paid) <= FIRST_FIT:
            return Scene([], {}, handles, "From this start the search fails before it can fit a surface.")
        count, rows = min(round(self._now.points), len(paid) - 1), []
        true_kappa = float(true.curvatures[0])
        for k in range(FIRST_FIT, count + 1):
            surface = fit(paid[:k])
            answer = surface.linearise(paid[k].u, 0)  # the next true point checks this surface's answer
            kappa = float(2 * surface.c @ answer.alpha[::-1] ** 2 / answer.slope)
            turn = np.linalg.norm(answer.alpha - true.form.alpha)
            rows.append([paid[k - 1].calls, abs(answer.beta - true.form.beta), turn, abs(kappa - true_kappa)])
        table = np.array(rows)
        layers: list[Layer] = [
            Line(level_lines(self._grid, surface(self._grid), 0), RED, dashed=True, label="response surface"),
            Dots(path_of(paid[:count]), INK, size=7, label="true points"),
            Dots(answer.u, RED, label="its design point"),
        ]
        for column, (label, color) in enumerate(ERRORS.items(), start=1):
            curve = pairs(table[:, 0], np.maximum(table[:, column], 1.5e-7))
            layers += [Line(curve, color, 1, label=label), Dots(curve, color, 1, size=7)]
        numbers = {"true calls": paid[count - 1].calls, "β": answer.beta, "true β": true.form.beta}
        return Scene(layers, numbers | {"κ": round(kappa, 3), "true κ": round(true_kappa, 3)}, handles)
