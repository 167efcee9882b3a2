"""The electric field of a meshed line's full-wave modes, over its section to scale."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Polygon as PolygonPatch
from matplotlib.tri import Triangulation

from refimpl.engine.guided.line import identified
from refimpl.engine.guided.picture import mode_picture
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.meshed.corners import Floats
from refimpl.model.constants import Eta0
from refimpl.model.guided import GuidedLine
from refimpl.model.outlines import planes_of
from refimpl.results.field_plot import Window, window_of
from refimpl.results.plots import titled

_MOST_PANELS = 4
_FAINTEST = 1e-3
_METAL = "#b0b0b0"
# How far a slot's view reaches to each side, in gaps.
_SLOT_REACH = 3
# In inches: the width of a panel, and the most that it may be high.
_WIDTH, _HEIGHT = 5.4, 3.5


def mode_figure(caption: str, line: GuidedLine, unit: tuple[str, Fraction], eta0: Eta0) -> Figure:
    section, window = line.named.section, _window(line, float(unit[1]))
    panels = list(_panels(line, eta0, window.unit))
    height = min(_HEIGHT, _WIDTH * np.ptp(window.y) / np.ptp(window.x))
    figure = titled(caption, len(panels) * (height + 0.7) + 0.3 + 0.2 * (len(caption) // 85 + 2))
    column, scale = figure.subplots(len(panels), squeeze=False)[:, 0], LogNorm(_FAINTEST, 1)
    for axes, (title, meshes, field) in zip(column, panels, strict=True):
        axes.set_facecolor("black")
        for mesh in meshes:
            shading = axes.tripcolor(
                mesh, np.maximum(field, _FAINTEST), shading="gouraud", norm=scale, cmap="inferno"
            )
            shading.set_rasterized(True)
        for dielectric in section.dielectrics:
            corners = window.corners(dielectric.outline)
            axes.add_patch(PolygonPatch(corners, fill=False, edgecolor="white", linewidth=0.5))
        for outline in (*(x.outline for x in section.conductors), *planes_of(section)):
            axes.add_patch(PolygonPatch(window.corners(outline), color=_METAL, linewidth=1, zorder=3))
        axes.set(xlim=np.divide(window.x, window.unit), ylim=np.divide(window.y, window.unit), aspect="equal")
        axes.set(xlabel=f"x ({unit[0]})", ylabel=f"y ({unit[0]})")
        axes.set_title(title, fontsize="medium")
    figure.colorbar(shading, ax=column, label="transverse |E|, over its peak", extend="min", aspect=30)
    return figure


def _panels(line: GuidedLine, eta0: Eta0, unit: float) -> Iterator[tuple[str, list[Triangulation], Floats]]:
    """Each mode's title and field. A named line is solved on its right half, and drawn on both."""
    for ending, name in reversed(line.symmetries):
        symmetry = Symmetry[name]
        x, y, triangles, fields = mode_picture(
            identified(line.named.section, line.freq, eta0, symmetry, line.path, line.may_leak, line.causal)
        )
        sides = (1,) if symmetry is Symmetry.WHOLE else (1, -1)
        meshes = [Triangulation(side * x / unit, y / unit, triangles) for side in sides]
        for number, field in enumerate(fields[:_MOST_PANELS], 1):
            title = f"mode {number} of {len(fields)}" if len(fields) > 1 else ending and f"{ending[1:]} mode"
            yield title, meshes, field


def _window(line: GuidedLine, unit: float) -> Window:
    section = line.named.section
    if line.path is None or Symmetry[line.symmetries[0][1]] is not Symmetry.SLOT:
        return window_of(section, unit)
    edge, base = map(float, line.path[0])
    reach = 2 * edge * _SLOT_REACH
    return Window((-reach, reach), (base - 0.6 * reach, base + 0.6 * reach), unit)
