"""Elastic plane frames with large displacements: forces, equilibrium paths, buckling and collapse loads.

Read in this order: `element` (the beam-column), `assembly` (equilibrium), `newton` and `arc_length` (steps
along the path), `buckling` (the eigenvalue load), `statics` (forces). `engine` is their machinery.
"""

from relkit.frames.capacity import buckling_load, critical_load, limit_load
from relkit.frames.examples import lee, toggle, two_bar_truss
from relkit.frames.frame import Frame
from relkit.frames.path import Path
from relkit.frames.solving import State, solve
from relkit.frames.tracing import trace

__all__ = [
    "Frame",
    "Path",
    "State",
    "buckling_load",
    "critical_load",
    "lee",
    "limit_load",
    "solve",
    "toggle",
    "trace",
    "two_bar_truss",
]
