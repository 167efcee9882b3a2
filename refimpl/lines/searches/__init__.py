"""Questions that take many solutions: a size for an impedance, a shield, a frequency, the modes of a box."""
