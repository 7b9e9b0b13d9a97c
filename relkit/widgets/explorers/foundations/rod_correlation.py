"""Lesson 03: what correlation does, in physical and in standard space."""

import numpy as np
from matplotlib.figure import Figure

from relkit._types import Array
from relkit.cases.adaptive import rod
from relkit.plots.spaces import standard_axes
from relkit.plots.style import FAILED, GREY, INK, RED, SAFE
from relkit.search.form import form
from relkit.widgets.controls import Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, circle, pairs, strokes
from relkit.widgets.scene import Scene


class RodCorrelation(Explorer):
    """The rod's force and area, in physical and in standard space, with a slider for their correlation. In
    physical space the rings of equal density tilt. In standard space they stay round, and the limit state
    moves."""

    _controls = {"correlation": Slider("ρ of F and A", 0.5, -0.9, 0.9, 0.05)}

    def _backdrop(self, figure: Figure) -> None:
        physical, standard = figure.subplots(1, 2, subplot_kw={"facecolor": SAFE, "box_aspect": 1})
        physical.set(xlim=(868, 1132), ylim=(1.6, 2.4), xlabel="force F (N)", ylabel="area A (mm²)")
        standard_axes(standard, (-4, 4, -4, 4))
        physical.set_title("Physical space")
        standard.set_title("Standard space")

    def _scene(self) -> Scene:
        problem = rod(correlation=self._now.correlation)
        first = form(problem)

        def physical(u: Array) -> Array:
            x = problem.to_physical(np.insert(u, 2, 0, axis=-1))
            return pairs(x["F"], x["A"])

        force, fy = np.array([500.0, 1500, 1500, 500]), first.x["fy"]
        failed = problem.to_standard({"F": force, "A": force / fy * (1, 1, 0, 0)})[:, :2]
        rings = strokes([circle((0, 0), radius) for radius in (1, 2, 3)])
        layers: list[Layer] = []
        for panel, place in enumerate([physical, lambda u: u]):
            layers += [
                Fill(place(failed), FAILED, panel, opacity=1, label="failed"),
                Line(place(failed[:2]), INK, panel, label="g = 0"),
                Line(place(rings), GREY, panel, size=1.2, label="equal density"),
                Dots(place(first.u[:2]), RED, panel, label="design point"),
            ]
        numbers = {
            "β": first.beta,
            "pf": first.pf,
            "F* (N)": first.x["F"],
            "A* (mm²)": first.x["A"],
            "fy* (MPa)": fy,
        }
        return Scene(layers, numbers, note="Both panels are slices, with the yield stress held at fy*.")
