"""The frames that the explorers offer, in kN and cm."""

from typing import NamedTuple

from relkit import frames
from relkit.frames.examples import AREA


class Units(NamedTuple):
    """What a load and a deflection are called, and the size of each unit in the frame's own."""

    load: str = "load factor"
    deflection: str = "deflection"
    force: float = 1.0
    length: float = 1.0


TF, LB, INCH = 9.80665, 4.44822e-3, 2.54
FRAMES = {
    "two-bar truss": frames.two_bar_truss(half_span=1000, rise=100, modulus=200 * TF, area=1e4 * AREA),
    "Williams' toggle": frames.toggle(
        half_span=12.943 * INCH,
        rise=0.386 * INCH,
        modulus=1,
        area=1.885e6 * LB,
        inertia=9.27e3 * LB * INCH**2,
        ends="fixed",
    ),
    "Lee's frame": frames.lee(),
}
KN_AND_CM = Units("load (kN)", "deflection (cm)")
# `numbers` has the load and the deflection in the units of the frame's source too.
SOURCES = {
    "two-bar truss": Units("load (tf)", "deflection (m)", TF, 100),
    "Williams' toggle": Units("load (lb)", "deflection (in)", LB, INCH),
}
