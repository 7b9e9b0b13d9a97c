"""The measured strengths of 31 pieces of polished window glass, for lesson 08.

They are from Fuller, Freiman, Quinn, Quinn and Carter, *Fracture mechanics approach to the design of glass
aircraft windows: a case study* (1994), a work of the US National Institute of Standards and Technology.
"""

_KSI = (
    *(18.830, 20.800, 21.657, 23.030, 23.230, 24.050, 24.321, 25.500, 25.520, 25.800, 26.690),
    *(26.770, 26.780, 27.050, 27.670, 29.900, 31.110, 33.200, 33.730, 33.760, 33.890),
    *(34.760, 35.750, 35.910, 36.980, 37.080, 37.090, 39.580, 44.045, 45.290, 45.381),
)
STRENGTHS = tuple(round(6.894757 * ksi, 1) for ksi in _KSI)  # in MPa, rising

__all__ = ["STRENGTHS"]
