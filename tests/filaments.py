"""The resistance of two copper bars with opposite currents, from filaments of uniform current inside them."""

import numpy as np

MU0, COPPER, CELLS = 4e-7 * np.pi, 5.8e7, 12


def odd_resistance(width, thickness, gap, freq):
    """Per bar, in ohm/m, for sizes in µm. One quarter of the pair is meshed, and the rest are its images."""
    finest = 1e6 / np.sqrt(np.pi * freq * MU0 * COPPER) / 8
    half = _graded(width / 2, finest, CELLS + 6)
    x, y = (
        gap / 2 + np.r_[half, width - half[-2::-1]],
        thickness / 2 - _graded(thickness / 2, finest, CELLS)[::-1],
    )
    areas = np.outer(np.diff(x), np.diff(y)).ravel()
    logs = sum(
        side * _log_integrals(x, y, side * x, level * y) * side * level
        for side in (1, -1)
        for level in (1, -1)
    )
    impedance = np.diag(1e12 / (COPPER * areas)) - 1j * freq * MU0 * logs / np.outer(areas, areas)
    return (1 / (2 * np.linalg.solve(impedance, np.ones(len(areas))).sum())).real


def _graded(length, finest, cells):
    return np.r_[0, np.geomspace(finest, length, cells)]


def _log_integrals(*edges):
    """∬ ln r over each pair of cells of two grids, from its fourth antiderivative at their corners."""
    xa, ya, xb, yb = np.ix_(*map(np.longdouble, edges))
    x, y = abs(xa - xb), abs(ya - yb)
    squares = x**2 + y**2
    corners = (x**3 * y * np.arctan2(y, x) + x * y**3 * np.arctan2(x, y)) / 6 - 25 * x**2 * y**2 / 48
    corners -= (x**4 - 6 * x**2 * y**2 + y**4) / 48 * np.log(np.where(squares > 0, squares, 1))
    for axis in range(4):
        corners = np.diff(corners, axis=axis)
    return corners.reshape(corners.shape[0] * corners.shape[1], -1).astype(float)
