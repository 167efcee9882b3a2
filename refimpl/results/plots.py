"""Figures of results. Importing this loads matplotlib, so it is imported only to draw."""

import io
import math
import textwrap
from collections import defaultdict
from fractions import Fraction
from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure

from refimpl.model.errors import InputError
from refimpl.results.files import plot_format, write_atomically
from refimpl.results.inputs import display_text, display_unit
from refimpl.results.result import Result
from refimpl.results.sweep import Sweep

_PANELS = {"z0": "impedance z0 (Ω)", "eps_eff": "effective permittivity"}
_MOST_LABELS = 10


def saved(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    if path is not None:
        target, content = Path(path).expanduser(), io.BytesIO()
        figure.savefig(content, format=plot_format(target), dpi=130)
        write_atomically(target, content.getvalue())
    return figure


def charge_figure(result: Result) -> Figure:
    figure = _titled(result._caption(), height=4.2)
    axes = figure.subplots()
    # Chebyshev points crowd at the edges, where the density grows without bound.
    across = [-math.cos(math.pi * (index + 0.5) / 400) for index in range(400)]
    axes.plot([x / 2 for x in across], [result.charge_density(x) for x in across])
    axes.set(xlabel="position across the strip, x/W", ylabel="charge density / its mean", ylim=(0, 4))
    axes.grid(alpha=0.3)
    return figure


def sweep_figure(sweep: Sweep) -> Figure:
    """The input with the most values runs along the axis, and each combination of the others is a curve."""
    if not sweep:
        raise InputError("the sweep has no results to plot.")
    swept, bare = sweep.swept, sweep[0].bare_lengths
    if not swept:
        return charge_figure(sweep[0])
    along = max(swept, key=lambda name: len({result.inputs[name] for result in sweep}))
    others = [name for name in swept if name != along]
    curves: dict[str, list[Result]] = defaultdict(list)
    for result in sweep:
        curves[
            ", ".join(f"{name} {display_text(name, result.inputs[name], bare)}" for name in others)
        ].append(result)

    unit, size = display_unit(along, bare)
    figure = _titled(sweep[0]._caption(without=swept), height=6)
    panels = figure.subplots(len(_PANELS), sharex=True)
    for axes, (key, label) in zip(panels, _PANELS.items(), strict=True):
        for name, results in curves.items():
            points = sorted((_position(result, along, size), float(result[key])) for result in results)
            finite = [point for point in points if math.isfinite(point[0])]
            marker = "." if len(finite) <= 50 else ""
            (curve,) = axes.plot([x for x, _ in finite], [y for _, y in finite], marker=marker, label=name)
            for _, limit in points[len(finite) :]:
                axes.axhline(limit, color=curve.get_color(), linestyle="--", linewidth=1)
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
    axis_label = f"{along} ({unit})" if unit else along
    if any(result.inputs[along] is None for result in sweep):
        axis_label += f"; dashed: {display_text(along, None, bare)}"
    panels[-1].set_xlabel(axis_label)
    if 1 < len(curves) <= _MOST_LABELS:
        panels[0].legend(fontsize="small")
    return figure


def _position(result: Result, name: str, unit_size: Fraction) -> float:
    value = result.inputs[name]
    if name == "eta0":
        return float(result.z0) / float(result.z0_over_eta0)
    return math.inf if value is None else float(value / unit_size)


def _titled(caption: str, height: float) -> Figure:
    figure = Figure(figsize=(7, height), layout="constrained")
    figure.suptitle(textwrap.fill(caption, 85), fontsize="medium")
    return figure
