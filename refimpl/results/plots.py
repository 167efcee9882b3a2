"""Figures of a line's charge and currents, and of quantities over a sweep."""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from matplotlib.figure import Figure

from refimpl.results.figures import SweepAxis, titled
from refimpl.results.inputs import display_text, display_unit
from refimpl.results.line import LineResult
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.slot import SlotResult

_LABELS = {"z0": "impedance z0 (Ω)", "eps_eff": "effective permittivity"}
_MOST_LABELS = 10
# Chebyshev points crowd at the edges, where the densities grow without bound.
_ACROSS = [-math.cos(math.pi * (index + 0.5) / 400) for index in range(400)]
_ACROSS_LABEL = "position across the strip, x/W"


def charge_figure(result: LineResult) -> Figure:
    figure = titled(result._caption(), height=4.2)
    axes = figure.subplots()
    axes.plot([x / 2 for x in _ACROSS], [result.charge_density(x) for x in _ACROSS])
    axes.set(xlabel=_ACROSS_LABEL, ylabel="charge density / its mean", ylim=(0, 4))
    axes.grid(alpha=0.3)
    return figure


def pair_figure(result: PairResult) -> Figure:
    figure, part = titled(result._caption(), height=4.2), "slot" if result.line == "cpw" else "strip"
    axes = figure.subplots()
    for mode, _ in result.shapes:
        axes.plot([(x + 1) / 2 for x in _ACROSS], [result.density(x, mode) for x in _ACROSS], label=mode)
    axes.set(xlabel=f"position across the {part}, from its inner edge", ylim=(0, 4))
    axes.set_ylabel(f"{'field' if part == 'slot' else 'charge density'} / its mean")
    if len(result.shapes) > 1:
        axes.legend()
    axes.grid(alpha=0.3)
    return figure


def slot_figure(result: SlotResult) -> Figure:
    figure = titled(result._caption(), height=4.2)
    axes = figure.subplots()
    axes.plot([x / 2 for x in _ACROSS], [result.density(x) for x in _ACROSS])
    axes.set(xlabel="position across the slot, x/S", ylabel="field / its mean", ylim=(0, 4))
    axes.grid(alpha=0.3)
    return figure


def current_figure(result: LineResult) -> Figure:
    figure = titled(result._caption(), height=6)
    along, across = figure.subplots(2, sharex=True)
    densities = [result.current_density(x) for x in _ACROSS]
    along.plot([x / 2 for x in _ACROSS], [eta_z for eta_z, _ in densities])
    along.set(ylabel=r"$\eta_z$ / its mean", ylim=(0, 4))
    across.plot([x / 2 for x in _ACROSS], [eta_x.imag for _, eta_x in densities])
    across.set(xlabel=_ACROSS_LABEL, ylabel=r"Im $\eta_x$ / mean of $\eta_z$")
    for axes in (along, across):
        axes.grid(alpha=0.3)
    return figure


def sweep_figure(results: Sequence[Result], swept: Sequence[str], keys: Sequence[str]) -> Figure:
    """A panel for each key, and in it a curve for each combination of the inputs that are not on the axis."""
    axis, bare = SweepAxis(results, swept), results[0].bare_lengths
    curves: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        others = (
            f"{name} {display_text(name, result.inputs[name], bare)}" for name in swept if name != axis.name
        )
        curves[", ".join(others)].append(result)

    figure = titled(results[0]._caption(without=swept), height=2.4 + 1.8 * len(keys))
    panels = figure.subplots(len(keys), sharex=True, squeeze=False)[:, 0]
    for axes, key in zip(panels, keys, strict=True):
        own = next((result[key].unit for result in results if key in result), "")
        unit, size = (own, Fraction(1)) if own in ("ohm", "dB/m") else display_unit(key, bare)
        for name, curve in curves.items():
            points = sorted(
                (axis.position(result), float(result[key]) / size) for result in curve if key in result
            )
            finite = [point for point in points if math.isfinite(point[0])]
            marker = "." if len(finite) <= 50 else ""
            (drawn,) = axes.plot([x for x, _ in finite], [y for _, y in finite], marker=marker, label=name)
            for _, limit in points[len(finite) :]:
                axes.axhline(limit, color=drawn.get_color(), linestyle="--", linewidth=1)
        axes.set_ylabel(_LABELS.get(key, f"{key} ({unit})" if unit else key))
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel(axis.label)
    if 1 < len(curves) <= _MOST_LABELS:
        panels[0].legend(fontsize="small")
    return figure
