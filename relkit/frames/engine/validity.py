"""Whether a result holds for the real frame: its mesh may be coarse, or it may have buckled long before."""

import numpy as np
from numpy.typing import NDArray

from relkit._types import Array
from relkit.frames import buckling
from relkit.frames.assembly import Structure
from relkit.frames.engine.checks import warn
from relkit.frames.engine.samples import Samples
from relkit.frames.engine.segment import Point, extent
from relkit.frames.engine.step_control import unloaded

# A load this many times the buckling load is warned of. Lee's frame, which bends from the start, peaks at 1.21.
# A frame that has moved AMPLIFIED times as far as linear theory says (Lee's: 3) has plainly buckled.
FAR, FAR_IF_AMPLIFIED, AMPLIFIED = 1.25, 1.05, 5
COARSE = 0.06  # the error allowed in a capacity: just over that of four elements to a buckled half wave


def euler_ratios(structure: Structure, x: Array) -> Array:
    """Each element's compression over its own Euler load, π²EI/L², or zero for a bar with no inertia."""
    ratios = -structure.forces(x)[0] * structure.chord[2] ** 2 / (np.pi**2 * structure.EI)
    return np.where(structure.EI > 0, ratios, 0)


def mesh_error(structure: Structure, x: Array) -> Array:
    """The largest share of its bending stiffness, NL²/12EI, or of its length that an element misjudges."""
    stiffness = np.abs(euler_ratios(structure, x)) * np.pi**2 / 12
    length = (structure.deform(x).strains[1:] ** 2).mean(axis=0) / 6
    return (structure.mesh.beams * np.maximum(stiffness, length)).max(axis=0)


def far_above_buckling(structure: Structure, x: Array, start: Point) -> NDArray:
    mesh, load = structure.mesh, x[structure.mesh.n]
    amplified = extent(mesh, x)[0] > AMPLIFIED * load * extent(mesh, start.tangent)[0]
    allowed = load / np.where(amplified, FAR_IF_AMPLIFIED, FAR)
    unsure = allowed > start.scale[1]  # that load is known to be stable
    if unsure.any():
        unsure[unsure] = buckling.has_buckled(structure.take(unsure), allowed[unsure])
    return unsure


class Review:
    """Gathers, batch by batch, what the user must be warned of."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.buckled: list[tuple[int, float]] = []  # a sample that is above its buckling load, and its load
        self.bars = np.zeros(len(samples.frame.members), dtype=bool)  # those above their own Euler load

    def add(self, batch: NDArray, structure: Structure, x: Array, buckled: NDArray | bool = False) -> None:
        over = (euler_ratios(structure, x) > 1).any(axis=1)
        self.bars |= self.samples.frame.bars & over[structure.mesh.first]
        self.buckled = self.buckled or [
            (batch[k], x[structure.mesh.n, k]) for k in np.flatnonzero(buckled)[:1]
        ]

    def warn(self, what: str = "", advice: str = "") -> None:
        for sample, load in self.buckled:
            ratio = load / buckling.first_mode(self.samples.one(self.samples.frame._finest, sample))[0][0]
            where = "" if self.samples.single else ", in one or more samples"
            # With so few digits, Python shows the warning once, and not at every call of a limit state.
            warn(f"{what} is above the frame's buckling load, {ratio:.1f} times it{where}. {advice}")
        if self.bars.any():
            warn(_bar_message(np.flatnonzero(self.bars)))


def _bar_message(members: NDArray) -> str:
    return (
        f"A bar stays straight here, but would buckle at a lower load: member {', '.join(map(str, members))}. "
        "To let it buckle, give it an inertia, and hinges at both ends in place of bars=True."
    )


@np.errstate(all="ignore")
def path_notes(structure: Structure, x: Array) -> list[str]:
    """What a reader must know of the last state x before a path first loses stability."""
    mesh, notes = structure.mesh, []
    if far_above_buckling(structure, x, unloaded(structure))[0]:
        notes.append("It is still stable above the buckling load, which frames.buckling_load gives.")
    if mesh_error(structure, x)[0] > 2 * COARSE:  # the estimate is up to twice the error in the load
        notes.append("The mesh is coarse for these loads, so they may be too high: raise divisions.")
    bars = mesh.member[(~mesh.beams & (euler_ratios(structure, x) > 1))[:, 0]]
    return notes + [_bar_message(bars)] * bool(len(bars))
