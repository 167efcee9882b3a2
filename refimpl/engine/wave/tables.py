"""The tables that do not depend on Γ or the frequency, kept so that a search or a sweep builds each once."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, TypeVar

from flint import ctx

from refimpl.engine.bessel import bessel_orders
from refimpl.engine.spectrum import Panel, Spectrum
from refimpl.engine.wave.integrals import Nodes
from refimpl.engine.wave.planning import Plan, Scales, choose_plan
from refimpl.engine.wave.tail import Tail, TailPlan

_MOST_BYTES = 400_000_000

TableT = TypeVar("TableT")


class Tables:
    """A table depends only on its key, so a result is the same whatever was kept."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()

    def nodes(self, box_width: Fraction | None, spectrum: Spectrum, panel: Panel, size: int) -> Nodes:
        def build() -> Nodes:
            nodes = spectrum.nodes(panel)
            return Nodes.of(nodes, [bessel_orders(k, size, ctx.prec) for k, _ in nodes])

        return self._get(
            (box_width, panel.start, panel.stop, panel.points, size), build, 2 * panel.points * size
        )

    def tail(self, box_width: Fraction | None, plan: TailPlan, size: int) -> Tail:
        return self._get(
            (box_width, plan, size), lambda: Tail(box_width, plan, size), plan.terms * size**2 // 2
        )

    def plan(self, scales: Scales) -> Plan:
        return self._get(scales, lambda: choose_plan(scales), 10)

    def _get(self, key: Hashable, build: Callable[[], TableT], balls: int) -> TableT:
        key = (key, ctx.prec)
        if key not in self._kept:
            needed = balls * (80 + ctx.prec // 8)
            while self._kept and needed + sum(size for _, size in self._kept.values()) > _MOST_BYTES:
                self._kept.popitem(last=False)
            self._kept[key] = build(), needed
        self._kept.move_to_end(key)
        table: TableT = self._kept[key][0]
        return table
