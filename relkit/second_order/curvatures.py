"""The principal curvatures at the design point, in the traditional way and by differential geometry.

Equation numbers are those of Ferreira, Freitas, Pinto and Sisquini, *SORM DG – an efficient SORM based on
differential geometry*. Vectors are rows, in the coordinates of standard space.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from relkit._types import Array
from relkit.display import Report, Table, fixed
from relkit.errors import InputError
from relkit.model.limit_state import Iterate, LimitState, second_differences, tangent_basis

SHARP = 1.0  # few real surfaces bend this much, with a radius of one standard deviation


def _matrix_table(title: str, matrix: Array) -> Table:
    return Table([], [[fixed(value) for value in row] for row in np.atleast_2d(matrix)], title)


@dataclass(frozen=True, repr=False, eq=False)
class Rotation(Report):
    """The traditional way: g's whole Hessian H, and a rotation R whose last row is α."""

    hessian: Array
    rotation: Array
    rotated: Array  # R H Rᵀ / |∇g| without its last row and column (Eq. 6)
    curvatures: Array
    directions: Array

    def _tables(self) -> list[Table]:
        parts = {"Hessian H": self.hessian, "Rotation R": self.rotation, "Rotated block": self.rotated}
        return [_matrix_table(*part) for part in (parts | {"Curvatures": self.curvatures}).items()]


@dataclass(frozen=True, repr=False, eq=False)
class Graph(Report):
    """The surface as the graph of a function f of n - 1 coordinates (Eq. 32)."""

    slopes: Array  # ∂f/∂vᵢ
    second_derivatives: Array  # ∂²f/∂vᵢ∂vⱼ
    tangents: Array  # Eqs. 33 to 35
    normal: Array  # N, Eq. 36
    shape_operator: Array  # M, Eq. 40: row j holds -∂N/∂vⱼ in terms of the tangents
    orientation: float  # N·α, which is -1 or 1. At 1 the signs of M's eigenvalues are changed.
    curvatures: Array
    directions: Array

    def _tables(self) -> list[Table]:
        verdict = "kept" if self.orientation < 0 else "changed"
        return [
            _matrix_table("Tangents", self.tangents),
            _matrix_table("Normal N", self.normal),
            _matrix_table("Shape operator M", self.shape_operator),
            _matrix_table(
                f"Curvatures (N·α = {self.orientation:+.0f}, so the signs are {verdict})", self.curvatures
            ),
        ]


def by_rotation(g: LimitState, point: Iterate) -> Rotation:
    """n(n + 1)/2 calls."""
    hessian = g.second_derivatives(point, np.eye(len(point.u)))
    rotation = np.vstack([tangent_basis(point.alpha), point.alpha])
    rotated = (rotation @ hessian @ rotation.T)[:-1, :-1] / point.slope
    curvatures, axes = np.linalg.eigh(rotated)
    return Rotation(hessian, rotation, rotated, curvatures, axes.T @ rotation[:-1])


def graph(axes: Array, up: Array, slopes: Array, second: Array, alpha: Array) -> Graph:
    """The geometry of the surface that stands f high, along `up`, over the plane of `axes`."""
    tangents = axes + np.outer(slopes, up)
    stretch = math.sqrt(1 + slopes @ slopes)
    normal = (up - slopes @ axes) / stretch
    # Write -∂N/∂vⱼ = Σ Mⱼₖ tₖ, and multiply by each tangent tᵢ: fᵢⱼ/stretch = Σ Mⱼₖ (tₖ·tᵢ).
    metric, bending = tangents @ tangents.T, second / stretch
    shape_operator = np.linalg.solve(metric, bending).T
    orientation = float(normal @ alpha)
    # M's eigenvalues, from the two symmetric matrices, so that rounding cannot make them complex.
    curvatures, weights = linalg.eigh(-math.copysign(1, orientation) * bending, metric, check_finite=False)
    return Graph(
        slopes, second, tangents, normal, shape_operator, orientation, curvatures, weights.T @ tangents
    )


def over_tangent_plane(g: LimitState, point: Iterate, bending: Array | None = None) -> Graph:
    """Any surface is a graph over its own tangent plane. n(n - 1)/2 calls, or none if `bending` is known."""
    axes = tangent_basis(point.alpha)
    bending = g.second_derivatives(point, axes) if bending is None else bending
    return graph(axes, -point.alpha, np.zeros(len(axes)), bending / point.slope, point.alpha)


def by_implicit_f(g: LimitState, point: Iterate, k: int) -> Graph:
    """Isolate coordinate k without algebra, by differentiating g(v, f(v)) = 0. n(n - 1)/2 calls."""
    identity = np.eye(len(point.u))
    axes, slopes = np.delete(identity, k, axis=0), -np.delete(point.gradient, k) / point.gradient[k]
    second = -g.second_derivatives(point, axes + np.outer(slopes, identity[k])) / point.gradient[k]
    return graph(axes, identity[k], slopes, second, point.alpha)


def by_explicit_f(
    g: LimitState, point: Iterate, k: int, f: Callable[[Array], float], expected: Array | None
) -> Graph:
    """The paper's way: f's value and slopes come from FORM, so f is called n(n - 1)/2 times.

    An f that is even slightly off FORM's surface then shows as a large curvature. So if the curvatures are
    not the `expected` ones, or are sharp when none are known, f's own value and slopes are measured too.
    """
    identity, v = np.eye(len(point.u)), np.delete(point.u, k)
    axes, central = np.eye(len(v)), bool(g.problem.step)

    def heights(steps: Array) -> Array:
        g.calls += len(steps)
        return np.array([float(f(v + step)) for step in steps])

    def geometry(height: float, slopes: Array, h: float) -> Graph:
        second = second_differences(lambda s: heights(s) - height - s @ slopes, axes, h, central)
        if not np.isfinite(second).all():
            raise InputError("f is undefined at or beside the design point.")
        return graph(np.delete(identity, k, axis=0), identity[k], slopes, second, point.alpha)

    drop = point.g / point.gradient[k]  # FORM stops this far off the surface. The step must be far longer.
    slopes = -np.delete(point.gradient, k) / point.gradient[k]
    result = geometry(point.u[k] - drop, slopes, max(g.long_step, 4 * math.sqrt(abs(drop))))
    if expected is None and (np.abs(result.curvatures) < SHARP).all():
        return result
    if expected is not None and np.allclose(result.curvatures, expected, rtol=0.05, atol=0.01):
        return result

    h, height = g.problem.step or g.short_step, heights(np.zeros((1, len(v))))[0]
    behind, span = (heights(-h * axes), 2 * h) if central else (height, h)
    result = geometry(height, (heights(h * axes) - behind) / span, g.long_step)
    if abs((height - point.u[k]) * point.alpha[k]) > 0.02 or abs(result.orientation) < 0.999:
        raise InputError(
            f"f is not the surface g = 0. At the design point it gives {height:.4f} for a coordinate "
            f"of {point.u[k]:.4f}, and |N·α| = {abs(result.orientation):.4f} where 1 is due. "
            "It must take the other standard coordinates, and return a standard coordinate."
        )
    return result
