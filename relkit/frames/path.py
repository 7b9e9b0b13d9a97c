"""What `trace` returns. Displacements are shaped (nodes of the mesh, 3): u, v and the rotation in radians."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from relkit._types import Array
from relkit.display import Report, Table
from relkit.frames.assembly import Structure
from relkit.frames.engine.checks import number_of
from relkit.frames.engine.segment import Point
from relkit.frames.engine.validity import path_notes
from relkit.frames.frame import Frame


@dataclass(frozen=True, repr=False, eq=False)
class Iterates(Report):
    """The trials of one step. Row 0 is where it began, and row 1 is the move along the tangent."""

    loads: Array
    displacements: Array
    resisted: Array  # the load factor that the internal forces balance: F·F_int / F·F
    residuals: Array  # |λF - F_int| / |F|

    def _tables(self) -> list[Table]:
        rows = zip(range(len(self.loads)), self.loads, self.resisted, self.residuals, strict=True)
        return [Table(["trial", "load", "resisted", "residual"], rows)]


@dataclass(frozen=True, repr=False, eq=False)
class Step(Report):
    """A point of the path, and how it was reached."""

    load: float
    displacements: Array
    stable: bool
    iterations: int
    cuts: int  # the longer tries that were thrown away first
    jumped: bool  # load control left the path and landed on another part of it
    converged: bool  # False only for the last step in the history of a ConvergenceError
    _structure: Structure
    _point: Point
    _trials: list[Array]

    @property
    def _x(self) -> Array:
        return self._trials[-1]

    @cached_property
    def iterates(self) -> Iterates:
        mesh = self._structure.mesh
        x, F = np.hstack([trial[: mesh.n + 1] for trial in self._trials]), self._structure.F[:, 0]
        with np.errstate(all="ignore"):
            g = x[-1] * F[:, None] - self._structure.internal_force(self._structure.deform(x), x)
            residuals = np.linalg.norm(g, axis=0) / np.linalg.norm(F)
            return Iterates(x[-1], mesh.at_nodes(x), x[-1] - F @ g / (F @ F), residuals)

    def _tables(self) -> list[Table]:
        names = "load", "stable", "iterations", "cuts", "jumped", "converged"
        return [Table(names, [[getattr(self, name) for name in names]])]


@dataclass(frozen=True, repr=False, eq=False)
class CriticalPoint(Report):
    """A load "maximum" or "minimum", a "bifurcation", or a "turning point" of the watched displacement."""

    kind: str
    load: float
    displacement: float  # the watched one
    displacements: Array
    modes: Array  # (modes, nodes, 3): two at a double bifurcation, none at a turning point
    step: int = 0  # it lies between this point of the path and the one before
    _structure: Structure = field(kw_only=True)
    _x: Array = field(kw_only=True)

    @property
    def mode(self) -> Array | None:
        """The first buckling mode. Its largest translation is 1."""
        return self.modes[0] if len(self.modes) else None

    def _tables(self) -> list[Table]:
        return [_table((self,))]


@dataclass(frozen=True, repr=False, eq=False)
class Path(Report):
    """An equilibrium path. `steps[0]` is where it starts, and each array has one row to a step."""

    frame: Frame
    steps: tuple[Step, ...]
    critical_points: tuple[CriticalPoint, ...]
    displacement: Array  # the watched one
    stopped: str = ""  # why the path ends here
    watched: str = ""  # which displacement that is, in words

    @cached_property
    def loads(self) -> Array:
        return np.array([step.load for step in self.steps])

    @cached_property
    def displacements(self) -> Array:
        return np.array([step.displacements for step in self.steps])

    @cached_property
    def stable(self) -> NDArray:
        return np.array([step.stable for step in self.steps])

    @cached_property
    def iterations(self) -> NDArray:
        return np.array([step.iterations for step in self.steps])

    @property
    def jumps(self) -> tuple[int, ...]:
        """The steps at which load control jumped."""
        return tuple(k for k, step in enumerate(self.steps) if step.jumped)

    def node(self, node: int) -> Array:
        """One node's displacements along the path: `u, v, rotation = path.node(2)`."""
        return self.displacements[:, number_of("node", "The call", node, len(self.frame.coordinates))].T

    def _tables(self) -> list[Table]:
        title = f"Equilibrium path of {len(self.steps) - 1} steps and {self.iterations.sum()} iterations"
        notes = [f"The displacement is {self.watched}."] * bool(self.watched)
        notes += [f"Step {k} jumped: it did not follow the path." for k in self.jumps]
        notes += ["There is no critical point on it."] * (not self.critical_points)
        notes += [f"It ends at a load of {self.loads[-1]:.5g}: {self.stopped}."]
        stable = [*takewhile(lambda step: step.stable, self.steps)] if self.loads[0] == 0 else []
        notes += path_notes(stable[-1]._structure, stable[-1]._point.x) if stable else []
        return [_table(self.critical_points, title, notes)]


def _table(points: tuple[CriticalPoint, ...], title: str = "", notes: list[str] | None = None) -> Table:
    rows = [
        (p.kind + f" ({len(p.modes)} modes)" * (len(p.modes) > 1), p.load, p.displacement) for p in points
    ]
    return Table(["critical point", "load", "displacement"] if rows else [], rows, title, notes or ())
