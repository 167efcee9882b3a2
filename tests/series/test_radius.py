"""Estimated radii hold against far more digits, with room to spare, and are as tight as asked."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refimpl.model.constants import CODATA_2022
from refimpl.model.microstrip import Microstrip
from refimpl.series import P_ql, S_ql, f_ql
from refimpl.series.image_series import i_closed_form, p_image_series
from refimpl.series.image_term import f_integral, f_series
from refimpl.series.mode_sums import p_mode_sum, p_split_sum, s_mode_sum
from refimpl.series.open_integrals import p_image_integrals, p_integral
from refimpl.series.precision import working
from refimpl.series.reduction import decay, p_matrix, reduce
from refimpl.series.slips import Slip
from refimpl.series.static import solve_static
from refimpl.series.system import p_entries
from refimpl.series.wall_series import s_power_series

few = settings(derandomize=True, max_examples=15, deadline=None, database=None)
indices = st.integers(0, 8)

OPEN = Microstrip(Fraction(7), Fraction(1), Fraction(3, 2))
LIDDED = Microstrip(Fraction(7), Fraction(1), Fraction(3, 2), None, Fraction(3, 2))
WALLED = Microstrip(Fraction(7), Fraction(1), Fraction(3, 2), Fraction(9))


@st.composite
def lines(draw):
    width = draw(st.sampled_from([Fraction(1, 1000), Fraction(3, 10), Fraction(2), Fraction(7)]))
    er = draw(st.sampled_from([Fraction(1), Fraction(1001, 1000), Fraction(48, 5), Fraction(10**5)]))
    box_width = draw(st.sampled_from([None, width * Fraction(6, 5), width + 12]))
    box_height = draw(st.sampled_from([None, 1 + width / 5, Fraction(1000)]))
    if box_height == 1 + width / 5 and box_width == width + 12:
        box_width = 4 * width
    return Microstrip(width, Fraction(1), er, box_width, box_height)


@pytest.mark.parametrize(
    "equation",
    [
        pytest.param(lambda ctx, q, l: p_mode_sum(ctx, q, l, WALLED), id="5"),
        pytest.param(lambda ctx, q, l: p_entries(ctx, [(q, l)], WALLED)[0], id="6"),
        pytest.param(lambda ctx, q, l: s_mode_sum(ctx, q, l, Fraction(1, 3)), id="7"),
        pytest.param(lambda ctx, q, l: s_power_series(ctx, [(q, l)], Fraction(49, 50))[0], id="7 summed"),
        pytest.param(lambda ctx, q, l: p_split_sum(ctx, q, l, WALLED), id="8"),
        pytest.param(lambda ctx, q, l: p_integral(ctx, q, l, OPEN), id="9"),
        pytest.param(lambda ctx, q, l: p_image_integrals(ctx, q, l, OPEN), id="10"),
        pytest.param(lambda ctx, q, l: i_closed_form(ctx, q, l, OPEN), id="13"),
        pytest.param(lambda ctx, q, l: p_image_series(ctx, [(q, l)], OPEN)[0], id="14"),
        pytest.param(lambda ctx, q, l: p_image_series(ctx, [(q, l)], OPEN, Slip.ALL)[0], id="14 transcribed"),
        pytest.param(lambda ctx, q, l: f_integral(ctx, q, l, Fraction(3)), id="15"),
        pytest.param(lambda ctx, q, l: f_series(ctx, q, l, Fraction(1, 2)), id="16"),
        pytest.param(lambda ctx, q, l: f_series(ctx, q, l, Fraction(30)), id="16 continued"),
        pytest.param(lambda ctx, q, l: p_entries(ctx, [(q, l)], LIDDED)[0], id="lid"),
    ],
)
@pytest.mark.parametrize(("q", "l", "digits"), [(0, 0, 10), (6, 5, 4)])
def test_each_equation_errs_by_a_thousandth_of_its_allowance(equation, q, l, digits):
    with working(digits) as coarse, working(digits + 12) as fine:
        assert abs(equation(fine, q, l) - equation(coarse, q, l)) < 100 * coarse.eps


@few
@given(lines(), st.integers(1, 10), st.sampled_from([None, None, 1, 7]))
def test_a_line_errs_by_a_tenth_of_its_radius(line, digits, order):
    coarse, fine = (solve_static(line, d, order, CODATA_2022).enclosures for d in (digits, digits + 12))
    for key, (midpoint, radius) in coarse.items():
        assert abs(midpoint - fine[key].midpoint) <= radius / 10
        assert coarse[key].has_digits(digits + 3)


@pytest.mark.parametrize(
    "line",
    [
        Microstrip(Fraction(20), Fraction(1), Fraction(20)),
        Microstrip(Fraction(1), Fraction(1), Fraction(4), Fraction(26, 25), Fraction(11, 10)),
    ],
)
def test_the_rows_left_out_are_covered_at_every_size(line):
    with working(22) as ctx:
        matrix = p_matrix(ctx, 26, line)
        limit = reduce(ctx, matrix, 0, None).solution[0]
        for size in range(4, 21):
            found = reduce(ctx, matrix[:size], 0, decay(line))
            assert 0 < limit - found.solution[0] < found.error / 10


@few
@given(lines(), indices, indices, st.integers(1, 12))
def test_few_digits_of_an_entry_contain_many(line, q, l, digits):
    strip = {"width": line.width, "height": line.height}
    calls = [
        lambda d: P_ql(
            q, l, er=line.er, box_width=line.box_width, box_height=line.box_height, digits=d, **strip
        ),
        lambda d: S_ql(q, l, width=line.width, box_width=line.width + 1, digits=d),
        lambda d: f_ql(q, l, 1, digits=d, **strip),
    ]
    for call in calls:
        coarse = call(digits)
        assert coarse.contains(call(digits + 12))
        assert coarse.radius * 10**digits <= abs(coarse.value)
        assert coarse.status == "estimated"
