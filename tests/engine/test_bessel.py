from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine.balls import precision
from refimpl.engine.bessel import bessel_orders

from support import holds, log_uniform, mp


@given(log_uniform(-8, 3), st.integers(1, 300), st.integers(32, 400), st.sampled_from([1, 2]))
def test_the_table_holds_the_truth_and_is_tight(x, count, bits, stride):
    with precision(bits):
        table = bessel_orders(arb(float(x)), count, bits, stride)
    assert len(table) == count
    for q in {0, count // 7, count // 2, count - 1}:
        assert holds(table[q], mp.besselj(stride * q, float(x)))
    assert all(value.rad() < 2.0 ** (4 - bits) for value in table)
