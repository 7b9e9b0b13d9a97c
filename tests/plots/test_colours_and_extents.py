"""Plots that are shown together agree on their colours, and a plot holds what it marks."""

from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import relkit as rk
from relkit import plots
from relkit.plots.style import BLUE, RED

VARIABLES = {"R": rk.Lognormal(mean=300, cov=0.1), "S": rk.Gumbel(mean=60, cov=0.3)}


def colours(ax):
    names = [label.get_text() for label in ax.get_yticklabels()]
    return {names[round(bar.get_center()[1])]: to_hex(bar.get_facecolor()) for bar in ax.patches}


def test_a_variable_has_the_colour_of_its_role_in_every_plot():
    first = rk.form(rk.Problem(VARIABLES | {"uplift": rk.Normal(mean=-50, std=10)}, "R - S + uplift"))
    left, middle, right = Figure().subplots(1, 3)
    plots.importance(rk.sensitivities(first), left)
    plots.partial_factors(rk.partial_factors(first), middle)
    plots.sensitivities(rk.sensitivities(first), right)
    assert colours(left) == colours(middle) == {"R": BLUE, "S": RED, "uplift": RED}
    assert not {BLUE, RED} & {to_hex(bar.get_facecolor()) for bar in right.patches}


def test_a_far_design_point_is_on_its_plot():
    first = rk.form(rk.Problem(VARIABLES, "2 * R - S"))
    ax = plots.design_point(first, Figure().subplots())
    assert 5 < first.u[1] < ax.get_ylim()[1]
