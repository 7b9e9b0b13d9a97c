"""What stands in for a costly function of two variables, so that dragging calls it no more."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import distance_transform_edt

from relkit._types import Array


class Spline:
    """A smooth function through values on a square grid about the origin. It is NaN near a node that is, and
    goes on in straight lines beyond the grid. Values far above `scale` would make ripples, and are
    pressed down for the fit."""

    def __init__(self, values: Array, reach: float, scale: float = 0) -> None:
        self.reach, self.missing = reach, ~np.isfinite(values)
        nearest = distance_transform_edt(self.missing, return_distances=False, return_indices=True)
        values = np.where(self.missing.all(), 0, values[tuple(nearest)])
        self.scale = scale or 10 * float(np.median(np.abs(values))) or 1.0
        nodes = np.linspace(-reach, reach, len(values))
        self._fit = RectBivariateSpline(nodes, nodes, np.arcsinh(values.T / self.scale))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Array:
        xy = np.array(np.broadcast_arrays(x, y), dtype=float)
        inside = np.clip(np.nan_to_num(xy), -self.reach, self.reach)
        level = self._fit.ev(*inside)
        values = np.sinh(level)
        if (beyond := xy - inside).any():
            rise = beyond[0] * self._fit.ev(*inside, dx=1) + beyond[1] * self._fit.ev(*inside, dy=1)
            values = values + np.cosh(level) * rise
        column, row = np.rint((inside / self.reach + 1) / 2 * (len(self.missing) - 1)).astype(int)
        return np.where(self.missing[row, column], np.nan, self.scale * values)
