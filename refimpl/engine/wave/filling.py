"""The loss tangents of a line at a frequency, weighted by their filling factors."""

from fractions import Fraction

from refimpl.engine.wave.solve import solve_wave
from refimpl.engine.wave.tables import Tables
from refimpl.model.accuracy import Enclosed, TooCoarse, refine
from refimpl.model.constants import CODATA_2022
from refimpl.model.errors import LeakError
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure
from refimpl.model.strips import Strips


def wave_tan_delta(
    section: Strips, freq: Fraction, digits: int, order: int | None, slower_modes: int, tables: Tables
) -> Enclosure:
    """Σ tan δ · ∂ ln ε_eff/∂ ln ε over the layers, estimated from central differences of two steps."""
    # A step must be small beside the differences between the layers, which are what binds the mode.
    contrast = 1 - section.lowest_er / section.highest_er or Fraction(1)
    guess = None

    def attempt(working_digits: int) -> Enclosed:
        nonlocal guess
        places = working_digits // 2 + 1 + len(str(int(1 / contrast)))
        step, wanted = Fraction(1, 10**places), working_digits + places + 1 - ENCLOSED_EXTRA_DIGITS
        found = {}
        for multiple in (-2, -1, 1, 2):
            changed = section.along_losses(multiple * step)
            try:
                solution = solve_wave(changed, freq, wanted, order, CODATA_2022, tables, guess, slower_modes)
            except LeakError:
                raise TooCoarse from None
            found[multiple] = solution.enclosures["eps_eff"]
            guess = found[multiple].midpoint
        near, far = ((found[k].midpoint - found[-k].midpoint) / (2 * k * step) for k in (1, 2))
        eps_eff = (4 * (found[1].midpoint + found[-1].midpoint) - found[2].midpoint - found[-2].midpoint) / 6
        radius = abs(far - near) + sum(x.radius for x in found.values()) * (1 / step + abs(near) / eps_eff)
        scale = section.highest_tan_delta / eps_eff
        return Enclosed({"rate": Enclosure(scale * (4 * near - far) / 3, scale * radius)})

    return refine(attempt, digits).enclosures["rate"]
