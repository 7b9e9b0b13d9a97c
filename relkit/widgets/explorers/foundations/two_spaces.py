"""Lesson 00: one point, in physical and in standard space at once."""

import numpy as np
from matplotlib.figure import Figure

from relkit._types import Array
from relkit.model.distributions import Gumbel, Lognormal, Normal, Uniform, Weibull
from relkit.model.problem import Problem
from relkit.plots.spaces import standard_axes
from relkit.plots.style import FAILED, GREY, INK, RED, SAFE
from relkit.search.form import form
from relkit.widgets.controls import Choice, Slider
from relkit.widgets.explorer import Explorer
from relkit.widgets.layers import Dots, Fill, Layer, Line, circle, pairs, strokes
from relkit.widgets.scene import Handle, Scene

SHAPES = {"normal": Normal, "lognormal": Lognormal, "Gumbel": Gumbel, "Weibull": Weibull}
BOUNDED = SHAPES | {"uniform": Uniform}  # for R alone: if S were bounded too, the tie could never fail
REACH = 4.5


class TwoSpaces(Explorer):
    """Resistance and load in physical space and in standard space, side by side, with one point that can be
    dragged in either. Menus choose their distributions, and a slider their correlation."""

    _controls = {
        "resistance": Choice("shape of R", BOUNDED, start="lognormal", costly=False),
        "load": Choice("shape of S", SHAPES, start="Gumbel", costly=False),
        "correlation": Slider("correlation ρ", 0.0, -0.7, 0.7, 0.05),
        "u1": Slider("u₁", 1.0, -REACH, REACH, 0.05, dragged=True),
        "u2": Slider("u₂", 1.0, -REACH, REACH, 0.05, dragged=True),
    }

    def _backdrop(self, figure: Figure) -> None:
        physical, standard = figure.subplots(1, 2, subplot_kw={"facecolor": SAFE})
        physical.fill([0, 300, 0], [0, 300, 300], color=FAILED, label="failed")
        physical.plot([0, 300], [0, 300], color=INK, label="g = 0")
        physical.set(
            xlim=(0, 300), ylim=(0, 300), aspect="equal", xlabel="resistance R (kN)", ylabel="load S (kN)"
        )
        standard_axes(standard, (-REACH, REACH, -REACH, REACH))
        physical.set_title("Physical space")
        standard.set_title("Standard space")

    def _drag(self, handle: str, xy: Array) -> dict[str, float]:
        if handle == "physical":
            marginals = self._problem._marginals.items()
            inside = {
                name: np.clip(x, *v.to_physical([-6, 6])) for (name, v), x in zip(marginals, xy, strict=True)
            }
            xy = self._problem.to_standard(inside)
        return {"u1": xy[0], "u2": xy[1]}

    def _scene(self) -> Scene:
        now = self._now
        R, S = BOUNDED[now.resistance](mean=200, std=20), SHAPES[now.load](mean=100, std=25)
        self._problem = problem = Problem(
            {"R": R, "S": S}, "R - S", correlation={("R", "S"): now.correlation}
        )
        first, u = form(problem), np.array([now.u1, now.u2])
        equal = R.to_physical(np.linspace(-REACH, REACH, 61))
        surface = problem.to_standard({"R": equal, "S": equal})
        rings = strokes([circle((0, 0), radius) for radius in (1, 2, 3)])

        def physical(points: Array) -> Array:
            return pairs(*problem.to_physical(points).values())

        layers: list[Layer] = [
            Fill(np.vstack([surface, (REACH, 99), (-REACH, 99)]), FAILED, 1, opacity=1),
            Line(surface, INK, 1),
            Line([0 * u, u], GREY, 1, size=1.2, dashed=True),
        ]
        for panel, place in enumerate([physical, lambda u: u]):
            layers.append(Line(place(rings), GREY, panel, size=1.2, label="|u| = 1, 2, 3"))
            layers += [Dots(place(first.u), RED, panel, label="design point"), Dots(place(u), INK, panel)]
        r, s = physical(u).tolist()
        numbers = {
            "R (kN)": r,
            "S (kN)": s,
            "g (kN)": r - s,
            "|u|": float(np.hypot(*u)),
            "β": first.beta,
            "pf": first.pf,
        }
        handles = [Handle("physical", "The point in physical space", (r, s))]
        return Scene(
            layers, numbers, [*handles, Handle("standard", "The point in standard space", u, panel=1)]
        )
