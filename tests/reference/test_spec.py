"""Specs, as people type and save them."""

from fractions import Fraction

import pytest

from refimpl import InputError
from refimpl.reference.spec import read_spec

LINE = 'width = "1mm"\nheight = "1mm"\ner = 9.6\n'


@pytest.fixture
def requests(write):
    return lambda content: read_spec(write(content)).requests


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(write, small_spec, encoding, line_end):
    clean = read_spec(write(small_spec))
    assert read_spec(write(small_spec.replace("\n", line_end).encode(encoding))) == clean


def test_floats_are_exact(requests):
    [request] = requests("width = 0.1\nheight = 1_0e-1\ner = 9.600000000000000000000001\nbox-width = inf")
    assert request.inputs == {
        "width": Fraction(1, 10),
        "height": 1,
        "er": Fraction("9.600000000000000000000001"),
    }


def test_an_id_depends_only_on_the_exact_inputs(requests):
    [plain] = requests(LINE)
    respelt = 'er = "48/5"\nheight = "0.1cm"\nfreq = 0\norder = "converged"\ndigits = 7\nengine = "mpmath"\n'
    assert requests(respelt + 'width = ["2mm", "1000um"]')[1].id == plain.id
    changes = ['eta0 = "120pi"', "order = 1", 'freq = "1Hz"', 'box_width = "9mm"', 'box_height = "9mm"']
    assert len({plain.id, *(requests(LINE + change)[0].id for change in changes)}) == 1 + len(changes)


def test_blocks_inherit_and_repeats_keep_the_most_digits(requests):
    found = requests(LINE + '[[grid]]\nwidth = "1mm:2mm:3"\n[[case]]\ndigits = 40\n[[case]]\ner = 2')
    assert [(x.inputs["width"] * 1000, x.floats["er"], x.digits) for x in found] == [
        (1, 9.6, 40),
        (1.5, 9.6, 20),
        (2, 9.6, 20),
        (1, 2, 20),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("# nothing", "needs width and height and er"),
        (LINE + "digts = 5", "'digts' is unknown: did you mean digits"),
        (LINE + "[[grid]]\n[[grid]]\nWidth = 1", "in grid 2 of 'spec.toml'.*did you mean width"),
        (LINE + "[[cases]]", "did you mean case"),
        (LINE + '[[grid]]\neta0 = "120pi"', "eta0 holds for the whole set"),
        (LINE + "box_width = 5mm", "line 4.*need quotes"),
        (LINE + "box_width = “5mm”", "typographic quote"),
        (LINE + "box_width = 5", "without a unit is mixed"),
        (LINE + "box_width = 10:20:30", "a sweep needs quotes"),
        (LINE + 'box_width = "5mm"\nbox-width = "6mm"', "given twice"),
        (LINE + "box_width = []", "has no values"),
        (LINE + "box_width = nan", "finite number"),
        (LINE + "freq = 15", "needs a unit"),
        (LINE + "order = true", "not true or false"),
        (LINE + "digits = 501", "from 1 to 500"),
        (LINE + "digits = [5, 6]", "not a list"),
        (LINE + "q = 1", "microstrip takes no q"),
        (LINE + 'call = "microstirp"', "did you mean microstrip"),
        (LINE + "[[case]]\ner = [2, 3]", "one value of each input"),
        (LINE + "grid = []", "one or more tables"),
        ('width = 1\nheight = 1\ner = 2\nfreq = "1GHz"', "every length needs a unit"),
        ('width = "1:2:9999"\nheight = "1:2:9999"\ner = "1:2:9999"', "limit of 20000 cases"),
        (LINE + '[[grid]]\ner = "1:2:9999"\n' * 3, "limit of 20000 cases"),
        ("#" * 2_000_001, "limit of 2 MB"),
        ("er = " + "[" * 5000, "too deep"),
        ("er = " + "9" * 5000, "too long"),
        (LINE + "order = 0x" + "f" * 5000, "past the limits"),
        ('\nname = "600 µm"'.encode("cp1252"), "line 2 .* save it as UTF-8"),
        ('{"format": 1}', "looks like JSON"),
    ],
    ids=lambda value: ascii(value[-30:]),
)
def test_a_bad_spec_gets_one_sentence(requests, content, cause):
    with pytest.raises(InputError, match=cause) as caught:
        requests(content)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("part", ["a", '"a"', "'.'", " a ", '""', '"\\""', f'"{"a" * 200}"'], ids=range(7))
@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "x = {{{} = 1}}"])
def test_a_long_dotted_key_is_refused_before_it_is_parsed(requests, monkeypatch, part, form):
    monkeypatch.setattr("tomllib.loads", lambda *_, **__: pytest.fail("it was parsed"))
    with pytest.raises(InputError, match="dotted parts"):
        requests(form.format(".".join([part] * 2000)))


def test_long_lists_of_decimals_are_no_dotted_key(requests):
    assert len(requests(f"height = 1\ner = 2\nwidth = [{','.join(f'1.{n}1' for n in range(200))}]")) == 200


def test_a_blocks_other_name_overrides_the_whole_specs_option(requests):
    assert [x.inputs["er"] for x in requests(LINE + "[[case]]\n[[case]]\ndk = 4")] == [Fraction("9.6"), 4]
