"""The design point, and how the surface bends there."""
