"""Equilibrium paths, and the reliability of a frame."""
