"""Eq. (2b) against its literal form, its static limit, and more digits of itself."""

from fractions import Fraction

import pytest

from refimpl import series
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.series.elimination import lower_pairs
from refimpl.series.hankel_tail import tail, tail_start
from refimpl.series.inputs import read_line
from refimpl.series.power_tails import power_tails
from refimpl.series.precision import fixed_bits, from_fixed, working
from refimpl.series.wave_system import WaveSystem

LINE = {"width": "1mm", "height": "1mm", "er": 9.6}
BOX = {**LINE, "box_width": "2mm", "box_height": "3mm"}
ENTRIES = [("A", 0, 1), ("B", 1, 2), ("C", 2, 0), ("D", 1, 1)]


@pytest.mark.parametrize("n", [0.5, 2.75])
@pytest.mark.parametrize(("block", "q", "l"), ENTRIES)
def test_the_sum_as_the_paper_writes_it(mp, block, q, l, n):
    # The static summand is taken from each term, so that a short sum will do.
    mp.dps = 15
    k0, er, total = 2 * mp.pi * 90e6 / SPEED_OF_LIGHT, 9.6, 0

    def summand(x, electric, magnetic, chi2):
        return {
            "A": n**2 * electric + x**2 * magnetic,
            "B": 2 * l * (magnetic - electric),
            "C": 2 * q * (magnetic - electric),
            "D": 4 * q * l * (electric / n**2 + magnetic / x**2),
        }[block] / chi2

    for m in range(1, 300, 2):
        x = mp.pi * m / (2 * k0)
        chi2 = x**2 + n**2
        beta1, beta2 = mp.sqrt(er - chi2), mp.sqrt(1 - chi2)
        cot1, cot2 = mp.cot(beta1 * k0), mp.cot(2 * beta2 * k0)
        full = summand(x, 1 / (er * cot1 / beta1 + cot2 / beta2), 1 / (beta1 * cot1 + beta2 * cot2), chi2)
        loaded, air = (1 / (e * mp.coth(x * k0) + mp.coth(2 * x * k0)) for e in (er, 1))
        static = {
            "A": air - n**2 * loaded,
            "B": 2 * l * loaded,
            "C": 2 * q * loaded,
            "D": -4 * q * l * loaded / n**2,
        }[block] / x
        total += (full - static).real * mp.besselj(2 * q, m * mp.pi / 4) * mp.besselj(2 * l, m * mp.pi / 4)
    expected = float(series.system_coefficient(block, q, l, n=n, **BOX)) + (-1) ** (q + l) * total / (2 * k0)
    found = series.wave_coefficient(block, q, l, n=n, freq="90GHz", digits=10, **BOX)
    assert float(found) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("entry", "shield"),
    list(zip(ENTRIES, [LINE, BOX, {**LINE, "box_width": "5mm"}, {**LINE, "box_height": "4mm"}], strict=True)),
)
def test_low_frequency_gives_eq_4(entry, shield):
    found = series.wave_coefficient(*entry, n=2.5, freq="1e-6Hz", digits=12, **shield)
    assert found.overlaps(series.system_coefficient(*entry, n=2.5, digits=20, **shield))


def test_in_air_block_a_vanishes_at_the_speed_of_light():
    assert series.wave_coefficient("A", 1, 0, n=1, freq="9GHz", **{**BOX, "er": 1}).decimal == 0


@pytest.mark.parametrize("step", [0, 0.3, 3])
def test_power_tails_continue_the_plain_tail_and_their_own_terms(step):
    with working(15) as ctx:
        pairs, bits, step = [(0, 0), (3, 1), (2, 5)], fixed_bits(ctx), ctx.mpf(step)
        start = ctx.mpf(tail_start(5, 5, float(step), ctx.prec))
        end = start + (step or 1)
        here, later = (power_tails(ctx, pairs, t, step, 4) for t in (start, end))
        for (q, l), first, second in zip(pairs, here, later, strict=True):
            assert abs(from_fixed(ctx, first[0], bits) - tail(ctx, q, l, start, step)) < 10 * ctx.eps

            def term(t, q=q, l=l):
                return (start / t) ** 6 * ctx.besselj(2 * q, t) * ctx.besselj(2 * l, t) / t

            between = step * term(start) if step else ctx.quad(term, [start, end], method="gauss-legendre")
            rest = from_fixed(ctx, second[3], bits) * (start / end) ** 6
            assert abs(from_fixed(ctx, first[3], bits) - between - rest) < 10 * ctx.eps


@pytest.mark.parametrize(
    ("sizes", "gigahertz", "clearance"),
    [
        ((1, 1, 9.6, 11, 6), 15, 5),
        ((1, 1, 9.6), 15, 1e-6),
        pytest.param((20, 1, 130, None, 3), 60, 1, marks=pytest.mark.slow),
        pytest.param((0.01, 1, 2), 1e-6, 0.5, marks=pytest.mark.slow),
        pytest.param((5, 1, 20, 5.2), 40, 1e-3, marks=pytest.mark.slow),
    ],
)
def test_entries_err_by_a_thousandth_of_what_they_are_charged(sizes, gigahertz, clearance):
    line, freq, results = read_line(*sizes), Fraction(gigahertz) * 10**6, []
    for digits in (12, 24):
        with working(digits) as ctx:
            system = WaveSystem(ctx, lower_pairs(5), line, freq, line.er)
            gamma2 = ctx.mpf(float(system.pole) + clearance)
            sums, slopes = system.sums(gamma2), system.slopes(gamma2)
            results.append((sums, slopes, 100 * ctx.eps * system.error_scale(gamma2, sums, slopes)))
    (*coarse, bound), (*fine, _) = results
    for rough, exact, factor in zip(coarse, fine, (1, 1 + 1 / clearance), strict=True):
        for left, right in zip(rough, exact, strict=True):
            assert max(abs(b - a) for a, b in zip(left, right, strict=True)) < factor * bound


@pytest.mark.parametrize(
    ("entry", "options", "cause"),
    [
        (("E", 1, 1), {}, "block must be"),
        (("B", 1, 0), {}, "l starts at 1"),
        (("A", 0, 0), {"n": 0}, "n must be from"),
        (("A", 0, 0), {"n": 1.01}, "n must be above"),
        (("A", 0, 0), {"freq": 0}, "greater than zero"),
        (("A", 0, 0), {"freq": "15"}, "needs a unit"),
        (("A", 0, 0), {"width": "1", "height": "1"}, "needs a unit"),
        (("A", 0, 0), {"box_width": "10000m"}, "minute"),
    ],
)
def test_bad_input_is_refused(entry, options, cause):
    with pytest.raises(InputError, match=cause):
        series.wave_coefficient(*entry, **{**LINE, "n": 2.5, "freq": "15GHz", **options})
