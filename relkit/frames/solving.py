"""`solve`: the frame at a given load, and the `State` that it returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit._types import Array
from relkit.display import Report, Table
from relkit.errors import ConvergenceError, InputError
from relkit.frames import buckling, statics
from relkit.frames.assembly import Structure
from relkit.frames.engine.checks import number_of, warn
from relkit.frames.engine.critical_points import End, advance
from relkit.frames.engine.mesh import Mesh
from relkit.frames.engine.samples import Entries, Samples, Section
from relkit.frames.engine.segment import extent
from relkit.frames.engine.step_control import unloaded
from relkit.frames.engine.validity import COARSE, Review, far_above_buckling, mesh_error
from relkit.frames.frame import Frame

ACCURACY = 0.02  # the error in displacements or moments from which the user's mesh is warned of
MARGIN = 6  # linear theory must be stable at this many times the load: it overrates a flat truss 5.2 times
BEYOND = "the load is beyond the frame's limit"


@dataclass(frozen=True, repr=False, eq=False)
class State(Report):
    """A frame in equilibrium. With samples, every figure is an array of them, along the last axis."""

    frame: Frame
    load: Array | float
    linear: bool
    displacements: Array  # by node: u, v and the rotation, counted from the imperfect shape
    reactions: Array  # by node: Fx, Fy and M that the supports and springs exert on the frame
    axial: Array  # by member: the largest in size along it, tension positive
    shear: Array  # by member: the largest along it, absolute
    moment: Array  # by member: the largest along it, absolute
    _samples: Samples
    _x: Array | None  # the whole state, for drawing, if there are no samples

    def node(self, node: int) -> Array:
        """One node's displacements: `u, v, rotation = state.node(4)`."""
        return self.displacements[number_of("node", "The call", node, len(self.frame.nodes))]

    def _tables(self) -> list[Table]:
        title = "First-order state" if self.linear else "Second-order state"
        figures = [
            self.displacements,
            self.reactions,
            np.stack([self.axial, self.shear, self.moment], axis=1),
        ]
        if self._samples.single:
            title += f" at a load factor of {self.load:.5g}"
        else:
            solved = self._samples.reasons == ""
            title += f": the mean of the {solved.sum():,} of {len(solved):,} samples that have one"
            figures = [values[..., solved].sum(axis=-1) / (solved.sum() or np.nan) for values in figures]
        nodes, reactions, members = (
            [(k, *row) for k, row in enumerate(np.where(abs(v) < 1e-10 * abs(v).max(), 0, v))]
            for v in figures
        )
        grounded = np.flatnonzero((self.frame.supports | (self.frame.springs > 0)).any(axis=1))
        bars = [str(k) for k, axial, *_ in members if self.frame.bars[k] and axial < 0]
        notes = [f"A bar stays straight, so check its own buckling: member {', '.join(bars)}."] * bool(bars)
        return [
            Table(["node", "u", "v", "rotation"], nodes, title),
            Table(["reaction at", "Fx", "Fy", "M"], [reactions[k] for k in grounded]),
            Table(["member", "largest axial force", "shear", "moment"], members, notes=notes),
        ]


@np.errstate(all="ignore")  # a trial step may overflow; it is then cut
def solve(
    frame: Frame,
    load: ArrayLike = 1.0,
    *,
    linear: bool = False,
    modulus: Section = None,
    area: Section = None,
    inertia: Section = None,
    loads: Entries = None,
    member_loads: Entries = None,
    nodes: Entries = None,
    imperfection: ArrayLike | None = None,
) -> State:
    """The equilibrium at a load factor, reached along the stable path from zero, or by `linear` theory.

    modulus, area, inertia: for all members, or as a dictionary for some, or as an array (samples, members).
    loads, member_loads: each replaces all the frame's own of its kind, as in `loads={2: (wind, 0, 0)}`.
    nodes: moves some, as in `nodes={1: (10, rise)}`.
    imperfection: the largest offset of a stress-free bow in the shape of the first buckling mode. A positive
        one lies the way that the loads push, and a negative one against it.

    Any number may be an array of samples. With none, bad input raises InputError, and a load beyond the
    frame's limit ConvergenceError. With samples, those get NaN, and one warning gives the reasons.

    A frame with no member divided is divided here. Otherwise its mesh is used, and warned of if too coarse.
    """
    samples = Samples(frame, modulus, area, inertia, loads, member_loads, nodes, imperfection, load)
    if not isinstance(linear, bool | np.bool_):
        raise InputError(f"linear must be True or False, not {linear!r:.80}.")
    mesh, review = mesh_for(frame, linear), Review(samples)
    shapes = [(len(frame.nodes), 3)] * 2 + [(len(frame.members),)] * 3
    figures, x = [np.full((*shape, samples.count), np.nan) for shape in shapes], None
    coarse = False
    for batch, structure in samples.batches(mesh):
        if linear:
            x = _first_order(samples, batch, structure, review)
        else:
            x, growth = _second_order(samples, batch, structure, review)
        for store, values in zip(figures, _figures(frame, structure, x, linear), strict=True):
            store[..., batch] = values
        if not mesh.bowing:
            coarse |= _check_mesh(samples, batch, mesh_error(structure, x), growth, figures)

    for store in figures:
        store[..., samples.reasons != ""] = np.nan
    advice = " Such a sample has failed: see that your limit state counts it so." * (
        BEYOND in samples.reasons
    )
    samples.warn_of_missing("equilibrium", advice)
    advice = "Linear theory does not hold there." if linear else "The frame is stable only by deflecting far."
    review.warn("The load", advice)
    if coarse:
        message = f"The mesh is too coarse for this load: results are more than {ACCURACY:.0%} off."
        warn(f"{message} Raise divisions, or leave it out, and solve divides the members itself.")
    factor: Any = samples.table("load", np.arange(samples.count))
    if samples.single:
        factor, figures = float(factor[0]), [values[..., 0] for values in figures]
    displacements, reactions, axial, shear, moment = figures
    drawn = x if samples.single else None
    return State(frame, factor, linear, displacements, reactions, axial, shear, moment, samples, drawn)


def mesh_for(frame: Frame, linear: bool) -> Mesh:
    """Linear results do not depend on the mesh, but the check of buckling needs a fine one."""
    return frame._fine if linear or (frame.divisions == 1).all() else frame._mesh


def _first_order(samples: Samples, batch: NDArray, structure: Structure, review: Review) -> Array:
    load = np.abs(samples.table("load", batch))
    if not structure.F.any():
        return load * structure.mesh.load_factor
    x = load * structure.first_order()[2]
    review.add(batch, structure, x, buckling.has_buckled(structure, load))
    return x


def _second_order(
    samples: Samples, batch: NDArray, structure: Structure, review: Review
) -> tuple[Array, Array]:
    """The states, NaN if there is none, and how much faster than the load their displacements grow."""
    mesh, load = structure.mesh, np.abs(samples.table("load", batch))
    x, growth, loaded = load * mesh.load_factor, np.ones(len(batch)), structure.F.any(axis=0) & (load > 0)
    if loaded.any():
        batch, structure, load = batch[loaded], structure.take(loaded), load[loaded]
        start = unloaded(structure, MARGIN * load)
        end = advance(structure, start, load, bifurcations=True)
        _fail(samples, batch, end, np.where(end.critical, BEYOND, end.reasons), "It")
        x[:, loaded] = found = np.where(end.critical, np.nan, end.x)
        growth[loaded] = np.maximum(load * extent(mesh, end.tangent)[0] / extent(mesh, found)[0], 1)
        review.add(batch, structure, found, far_above_buckling(structure, found, start))
    return x, growth


def _fail(samples: Samples, batch: NDArray, end: End, reasons: NDArray, what: str) -> None:
    samples.reasons[batch] = reasons
    if samples.single and reasons[0]:
        where = f"{what} loses stability at" if end.critical[0] else "The path ends at"
        message = f"Found no equilibrium at a load factor of {samples.table('load', batch)[0]:.6g}"
        raise ConvergenceError(f"{message}: {reasons[0]}. {where} {end.history[-1]:.6g}.", end.history)


def _figures(frame: Frame, structure: Structure, x: Array, linear: bool) -> list[Array]:
    """Displacements, reactions, and the members' largest axial forces, shears and moments."""
    mesh, forces = structure.mesh, statics.forces(structure, x, linear)

    def largest(values: Array) -> Array:
        return np.maximum.reduceat(values.max(axis=0), mesh.first)

    tension, compression = largest(forces.axial), largest(-forces.axial)
    peak = statics.moment_at(forces.moment, statics.peak_place(forces.moment))
    return [
        mesh.at_nodes(x)[:, : len(frame.nodes)].transpose(1, 2, 0),
        np.where((frame.supports | (frame.springs > 0))[..., None], forces.unbalanced, 0),
        np.where(tension > (1 + 1e-9) * compression, tension, -compression),  # a tie goes to compression
        largest(np.abs(forces.shear)),
        largest(np.abs([*forces.moment, peak])),
    ]


def _check_mesh(samples: Samples, batch: NDArray, errors: Array, growth: Array, figures: list[Array]) -> bool:
    """Solve again, on a fine mesh, the samples that may be inaccurate. Return whether any is."""
    frame, coarse = samples.frame, False
    for some, structure in samples.batches(frame._fine, batch[errors * growth > ACCURACY / 2]):
        load = np.abs(samples.table("load", some))
        end = advance(structure, unloaded(structure, MARGIN * load), load, bifurcations=True)
        # A fair mesh keeps the limit that critical_load gives it, and is only warned of.
        beyond = end.critical & (errors[np.searchsorted(batch, some)] > COARSE)
        _fail(samples, some, end, np.where(beyond, BEYOND, ""), "A finer mesh")
        fine = _figures(frame, structure, np.where(end.critical, np.nan, end.x), False)
        unit = np.array([1, 1, frame._mesh.size])[:, None]
        moved = np.abs(unit * (fine[0] - figures[0][..., some])).max(axis=(0, 1))
        bent = np.abs(fine[4] - figures[4][:, some]).max(axis=0)
        floor = 1e-9 * frame._mesh.size * np.abs(fine[2]).max(axis=0)  # a moment that is only rounding
        close = moved <= ACCURACY * np.abs(unit * fine[0]).max(axis=(0, 1))
        close &= bent <= ACCURACY * fine[4].max(axis=0) + floor
        coarse |= not (close | beyond).all()
    return coarse
