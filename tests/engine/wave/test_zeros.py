import math

import pytest
from flint import acb, arb
from hypothesis import given
from hypothesis import strategies as st

from refimpl.engine.balls import precision
from refimpl.engine.wave.zeros import Rectangle, Unfinished, Zeros

REGION = Rectangle(-3.01, 3.01, -2.01, 2.01)
points = st.builds(complex, st.integers(-12, 12), st.integers(-8, 8)).map(lambda z: z / 4)


def search(function):
    with precision(200):
        zeros = Zeros(function, REGION, 0.2, arb(1e-20))
        zeros.complete([], 0.01)
    return [complex(zero) for zero in zeros.found]


@given(st.lists(points, max_size=5, unique=True), st.sampled_from([0, 1e-12, 1e-4]))
def test_every_zero_is_found_with_no_guess_even_in_close_pairs(zeros, gap):
    zeros += [zero + gap for zero in zeros[:2]]
    found = search(lambda z: math.prod((z - acb(zero) for zero in zeros), start=(z / 2).exp()))

    def rounded(values):
        return sorted((round(z.real, 14), round(z.imag, 14)) for z in values)

    assert rounded(found) == rounded(zeros)


def test_a_pole_left_in_is_noticed():
    with pytest.raises(Unfinished):
        search(lambda z: 1 / (z - acb(0.3, 0.2)))
