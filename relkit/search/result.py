"""The result of FORM."""

from dataclasses import dataclass

from scipy.special import ndtr

from relkit._types import Array
from relkit.display import Report, Table, fixed, warning_lines
from relkit.model.limit_state import Iterate
from relkit.model.problem import Problem

LOCAL = "A search is local, and pf is for this point alone. rk.assess looks for other ways to fail."
TWIN = "The search stepped off a saddle, so a second design point is likely on its other side."


@dataclass(frozen=True, repr=False, eq=False)
class FormResult(Report):
    """A design point. `is_minimum` says whether its curvatures show a local minimum of the distance to the
    origin, and is None if the method did not look. `history` holds every iterate, the converged one last."""

    problem: Problem
    method: str
    beta: float  # negative if the origin fails
    alpha: Array  # ∇g / |∇g|
    history: tuple[Iterate, ...]
    calls: int
    is_minimum: bool | None = None
    surrogate_calls: int = 0
    warnings: tuple[str, ...] = ()
    _surface: Problem | None = None  # what was searched: a mode, or g with a longer step. None at a corner.
    _curvatures: Array | None = None  # those that the search measured
    _bending: Array | None = None  # g's second derivatives along `tangent_basis`, kept for SORM

    @property
    def pf(self) -> float:
        """Φ(-β)"""
        return float(ndtr(-self.beta))

    @property
    def u(self) -> Array:
        """The design point in standard space, u* = -βα."""
        return -self.beta * self.alpha

    @property
    def x(self) -> dict[str, float]:
        """The design point in physical space, by name."""
        return self.problem.to_physical(self.u)

    @property
    def _limits(self) -> list[str]:
        return [TWIN] * any(point.phase == "off a saddle" for point in self.history) + [LOCAL]

    def _tables(self) -> list[Table]:
        minimum = {True: "yes", False: "no: a nearer point exists", None: "not checked"}[self.is_minimum]
        calls = f"{self.calls:,}"
        if self.surrogate_calls:
            calls += f" (and {self.surrogate_calls:,} of the surrogate)"
        summary = [(fixed(self.beta), f"{self.pf:.3e}", calls, minimum)]
        x = self.x
        rows = [
            (name, x[name], fixed(u, 3), fixed(alpha, 3))
            for name, u, alpha in zip(self.problem.names, self.u, self.alpha, strict=True)
        ]
        title = f"FORM ({self.method})"
        return [
            Table(["β", "pf", "calls of g", "local minimum"], summary, title, warning_lines(self.warnings)),
            Table(["variable", "x*", "u*", "α"], rows, notes=self._limits),
        ]
