"""The load factors that a frame can carry. Each function takes the keywords of `solve`, and samples too."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from relkit._types import Array
from relkit.errors import ConvergenceError
from relkit.frames import buckling
from relkit.frames.assembly import Structure
from relkit.frames.engine.checks import warn
from relkit.frames.engine.critical_points import advance
from relkit.frames.engine.samples import Entries, Samples, Section
from relkit.frames.engine.step_control import unloaded
from relkit.frames.engine.validity import COARSE, Review, far_above_buckling, mesh_error
from relkit.frames.frame import Frame

NO_BUCKLING = "these loads compress nothing that can buckle"


@np.errstate(all="ignore")
def buckling_load(
    frame: Frame,
    *,
    modulus: Section = None,
    area: Section = None,
    inertia: Section = None,
    loads: Entries = None,
    member_loads: Entries = None,
    nodes: Entries = None,
    imperfection: ArrayLike | None = None,
) -> Array | float:
    """The linear (eigenvalue) buckling load factor, within 0.5 % whatever `divisions` is.

    It ignores how the frame deforms before it buckles, so a shallow arch snaps sooner: see `critical_load`.
    The keywords, samples, errors and NaN are as for `solve`.
    """
    samples = Samples(frame, modulus, area, inertia, loads, member_loads, nodes, imperfection)
    found, review = np.full(samples.count, np.nan), Review(samples)
    for batch, structure in samples.batches(frame._finest):
        found[batch] = buckling.first_mode(structure)[0]
        samples.reasons[batch[np.isnan(found[batch])]] = NO_BUCKLING
        if frame.bars.any():  # one with no inertia is judged as a solid round bar
            solid = samples.table("modulus", batch) * samples.table("area", batch) ** 2 / (4 * np.pi)
            judged = replace(
                structure, EI=np.where(structure.EI > 0, structure.EI, solid[structure.mesh.member])
            )
            review.add(batch, judged, found[batch] * structure.first_order()[2])
    bars = " A bar stays straight: for one that can buckle, use hinges in place of bars." * bool(
        frame.bars.any()
    )
    if samples.single and samples.reasons[0]:
        raise ConvergenceError(f"Found no buckling load: {NO_BUCKLING}. Are their signs right?{bars}")
    samples.warn_of_missing("buckling load", bars)
    review.warn()
    return float(found[0]) if samples.single else found


def critical_load(
    frame: Frame,
    *,
    modulus: Section = None,
    area: Section = None,
    inertia: Section = None,
    loads: Entries = None,
    member_loads: Entries = None,
    nodes: Entries = None,
    imperfection: ArrayLike | None = None,
) -> Array | float:
    """The load factor at which the frame's mesh first loses stability, by a limit point or a bifurcation.

    A frame that is not exactly symmetric may sway far and stay stable, long after it has buckled. A warning
    says if the result is far above `buckling_load`, or if the mesh is too coarse.
    The keywords, samples, errors and NaN are as for `solve`.
    """
    samples = Samples(frame, modulus, area, inertia, loads, member_loads, nodes, imperfection)
    return _capacity(samples, bifurcations=True)


def limit_load(
    frame: Frame,
    *,
    modulus: Section = None,
    area: Section = None,
    inertia: Section = None,
    loads: Entries = None,
    member_loads: Entries = None,
    nodes: Entries = None,
    imperfection: ArrayLike | None = None,
) -> Array | float:
    """The load factor at the first maximum of the equilibrium path.

    The path runs straight on through bifurcations, so the frame may buckle sooner. A warning says so, and
    gives the warnings of `critical_load` too. The keywords, samples, errors and NaN are as for `solve`.
    """
    samples = Samples(frame, modulus, area, inertia, loads, member_loads, nodes, imperfection)
    return _capacity(samples, bifurcations=False)


@np.errstate(all="ignore")  # a trial step may overflow; it is then cut
def _capacity(samples: Samples, bifurcations: bool) -> Array | float:
    frame, review, history = samples.frame, Review(samples), [0.0]
    found, errors, forked = np.full(samples.count, np.nan), np.zeros(samples.count), False
    for batch, structure in samples.batches(frame._mesh):  # they share their work arrays
        loaded = structure.F.any(axis=0)
        samples.reasons[batch[~loaded]] = "no load moves a node of the mesh"
        if loaded.any():
            batch, structure = batch[loaded], structure.take(loaded)
            start = unloaded(structure)
            end = advance(structure, start, np.inf, bifurcations=bifurcations)
            found[batch], samples.reasons[batch], history = end.x[frame._mesh.n], end.reasons, end.history
            errors[batch], forked = np.nan_to_num(mesh_error(structure, end.x)), forked or end.forked.any()
            review.add(batch, structure, end.x, far_above_buckling(structure, end.x, start))

    goal, name = ("loss of stability", "critical") if bifurcations else ("load maximum", "limit")
    if samples.single and samples.reasons[0]:
        message = (
            f"Found no {goal} on the path up to a load of {history[-1]:.6g}, where {samples.reasons[0]}."
        )
        raise ConvergenceError(message + _hint(samples.one(frame._finest), frame, bifurcations), history)
    samples.warn_of_missing(goal, " Such a frame may still buckle: see frames.buckling_load.")
    review.warn(f"The {name} load", "It is not a usable capacity: use frames.buckling_load.")
    if forked and not review.buckled:
        warn("The frame buckles by bifurcation before its limit load: use frames.critical_load.")
    if errors.max(initial=0) > COARSE:
        _check_mesh(samples, int(errors.argmax()), found[errors.argmax()], bifurcations)
    return float(found[0]) if samples.single else found


def _check_mesh(samples: Samples, sample: int, load: float, bifurcations: bool) -> None:
    """See whether the sample whose mesh looks coarsest carries nearly as much on a fine one."""
    structure = samples.one(samples.frame._fine, sample)
    end = advance(structure, unloaded(structure), load / (1 + COARSE), bifurcations=bifurcations)
    if end.critical[0] or end.reasons[0]:
        message = f"The mesh is too coarse: this load is more than {COARSE:.0%} above that of a fine one."
        warn(f"{message} Raise divisions, to 8 or more, or use frames.buckling_load.")


def _hint(structure: Structure, frame: Frame, bifurcations: bool) -> str:
    load = buckling.first_mode(structure)[0][0]
    hint = f" But it buckles at {load:.4g}, which frames.buckling_load gives." if load > 0 else ""
    if not bifurcations:
        return hint + " If the frame buckles by bifurcation, critical_load gives that load."
    undivided = (frame.divisions[~frame.bars] == 1).any()
    return hint + " A member of one element cannot buckle between its ends: set divisions." * bool(undivided)
