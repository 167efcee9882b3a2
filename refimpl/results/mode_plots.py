"""Figures of a box's modes. They are drawn as points, because joining them would guess at the crossings."""

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refimpl.results.figures import SweepAxis, titled
from refimpl.results.modes import Mode, Modes

_COLOURS = {"even": "tab:blue", "odd": "tab:orange"}
_REAL_LABEL = r"Re $\Gamma^2$"


def spectrum_figure(modes: Modes) -> Figure:
    figure = titled(modes._caption(), height=4.2)
    axes = figure.subplots()
    _scatter(axes, [modes], lambda _, mode: (float(mode.gamma_squared), float(mode.gamma_squared_imag)))
    axes.set(xlabel=_REAL_LABEL, ylabel=r"Im $\Gamma^2$")
    return figure


def dispersion_figure(sweep: Sequence[Modes], swept: Sequence[str]) -> Figure:
    figure, axis = titled(sweep[0]._caption(without=swept), height=5.5), SweepAxis(sweep, swept)
    axes = figure.subplots()
    _scatter(axes, sweep, lambda modes, mode: (axis.position(modes), float(mode.gamma_squared)))
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xlabel=axis.label, ylabel=_REAL_LABEL)
    return figure


def _scatter(axes: Axes, sweep: Sequence[Modes], place: Callable[[Modes, Mode], tuple[float, float]]) -> None:
    for symmetry, colour in _COLOURS.items():
        for is_complex, marker, label in ((False, ".", symmetry), (True, "x", f"{symmetry}, complex")):
            points = [
                place(modes, mode)
                for modes in sweep
                for mode in modes
                if mode.symmetry == symmetry and (mode.kind == "complex") == is_complex
            ]
            if points:
                axes.plot(*zip(*points, strict=True), marker, color=colour, label=label)
    if any(sweep):
        axes.legend(fontsize="small")
    axes.grid(alpha=0.3)
