"""What engineers type, at every door: Python, the command, a spec and the validator."""

import json
import shlex
from fractions import Fraction

import pytest

import refimpl
from refimpl import InputError, golden
from refimpl.cli import main
from refimpl.lines.calls import CALLS
from refimpl.model.options import OPTIONS

PAIR = {"width": "5mil", "gap": "6mil", "height": "4mil", "er": "4.2", "thickness": "35um", "freq": "1GHz"}
SPELLINGS = [
    ("width", "5thou", "width", Fraction("127e-6")),
    ("width", '0.005"', "width", Fraction("127e-6")),
    ("width", "0.005″", "width", Fraction("127e-6")),
    ("thickness", "1oz", "thickness", Fraction("35e-6")),
    ("thickness", "1/2 oz", "thickness", Fraction("17.5e-6")),
    ("freq", "10G", "freq", 10**10),
    ("freq", "100M", "freq", 10**8),
    ("freq", "10k", "freq", 10**4),
    ("freq", "2.4e9", "freq", 24 * 10**8),
    ("tan_delta", "2%", "tan_delta", Fraction(1, 50)),
    ("df", "0.02", "tan_delta", Fraction(1, 50)),
    ("dk", "3.66", "er", Fraction("3.66")),
    ("eps", "3.66", "er", Fraction("3.66")),
    ("spacing", "7mil", "gap", Fraction("177.8e-6")),
    ("conductivity", "copper", "conductivity", 58 * 10**6),
    ("conductivity", "Aluminium", "conductivity", 377 * 10**5),
    ("conductivity", "5.8e5 S/cm", "conductivity", 58 * 10**6),
    ("resistivity", "2e-8", "conductivity", 5 * 10**7),
    ("resistivity", "2e-8 Ω·m", "conductivity", 5 * 10**7),
]


def typed_as(key, text, name):
    return {other: x for other, x in PAIR.items() if other != name} | {key: text}


@pytest.mark.parametrize(("key", "text", "name", "value"), SPELLINGS)
def test_a_spelling_means_the_same_at_every_door(key, text, name, value, tmp_path, monkeypatch):
    line = typed_as(key, text, name)
    assert CALLS["coupled"].requests(line)[0][name] == value

    # What is read is all that matters here, so a line that is refused at once will do.
    line = typed_as(key, text, name) | {"box_width": "1um"}
    keys = "".join(f"{k} = {json.dumps(x)}\n" for k, x in line.items())
    (tmp_path / "a.toml").write_text(f'call = "coupled"\n{keys}')
    assert golden.generate(tmp_path / "a.toml", workers=1).failures[0].inputs[name] == value

    (tmp_path / "a.csv").write_text("Zdiff\n100\n")
    assert refimpl.validate(tmp_path / "a.csv", line="coupled", **line).rows[0].inputs[name] == value

    # A column called eps may be a result.
    heading = "er" if key == "eps" else key
    (tmp_path / "b.tsv").write_text(f"{heading}\tZdiff\n{line.pop(key)}\t100\n", encoding="utf-8")
    assert refimpl.validate(tmp_path / "b.tsv", line="coupled", **line).rows[0].inputs[name] == value


def test_the_command_takes_the_other_names_and_says_what_an_ounce_is(capsys):
    options = (
        "--width 5thou --spacing 6mil --height 4mil --dk 4.2 --thickness 1oz --df 2% --freq 1G --digits 2"
    )
    assert main(shlex.split(f"coupled {options} --resistivity 2e-8 --quasi-static --json")) == 0
    out, err = capsys.readouterr()
    inputs = json.loads(out)["inputs"]
    assert [inputs[x] for x in ("gap", "er", "thickness", "tan_delta", "conductivity")] == [
        "0.0001524", "4.2", "0.000035", "0.02", "50000000"
    ]  # fmt: skip
    assert "1 oz is taken as 35 um" in err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"dk": 4}, "er and dk set the same input"),
        ({"width": "1oz"}, "unknown unit 'oz'"),
        ({"freq": "10m"}, "unknown unit 'm'"),
        ({"freq": "999999"}, "needs a unit"),
        ({"conductivity": "brass"}, "one of copper, gold"),
        ({"tan_delta": 2}, "0.02 or 2%"),
    ],
)
def test_what_is_in_doubt_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        refimpl.coupled(**PAIR | change)


def test_a_sweep_of_resistivity_is_even_in_resistivity():
    assert [1 / x.value for x in OPTIONS["resistivity"].every("1:3:3")] == [1, 2, 3]


def test_a_bare_rho_or_one_beside_a_conductivity_is_left_out(tmp_path):
    line = {"width": 1, "height": 1, "er": 9.6}
    for content, read in (("Rho", None), ("rho [uOhm cm]", 10**8), ("resistivity,sigma", 1)):
        (tmp_path / "a.csv").write_text(f"{content},Z0\n{'1,' * len(content.split(','))}49.8\n")
        assert refimpl.validate(tmp_path / "a.csv", **line).rows[0].inputs.get("conductivity") == read


def test_a_table_answers_in_the_units_typed_with_the_size_first():
    found = refimpl.coupled(zdiff=100, spacing="6mil", height="5mil", dk=4.2, digits=4)
    caption, _, _, size, target, *_ = repr(found).splitlines()
    name, value, bound, unit, status = size.split()
    assert (name, unit, status, target.split()[0]) == ("width", "mil", "proved", "z_diff")
    assert "gap 6 mil, height 5 mil" in caption
    finer = refimpl.coupled(z0=100, gap="6mil", height="5mil", er=4.2, digits=10).width
    assert abs(Fraction(value) - Fraction(finer.decimal) / Fraction("25.4e-6")) <= Fraction(bound) <= 1e-4 * 6


def test_a_plot_is_in_the_units_typed():
    top, *_, bottom = refimpl.microstrip(z0=50, height="4mil:8mil:2", er=4, digits=2).plot().axes
    assert (top.get_ylabel(), bottom.get_xlabel()) == ("width (mil)", "height (mil)")
    assert list(top.get_lines()[0].get_xdata()) == [4, 8]
    assert top.get_lines()[0].get_ydata()[0] == pytest.approx(8.2, abs=0.1)


def test_a_thick_line_in_one_dielectric_takes_a_frequency():
    line = {"width": "6mil", "box_height": "16mil", "er": 4, "thickness": "1oz", "freq": "5G", "digits": 5}
    line |= {"conductivity": "copper", "df": "2%"}
    wave, static = refimpl.stripline(**line), refimpl.stripline(**line, quasi_static=True)
    assert wave.z0 == wave.z0_pi == wave.z0_pv == wave.z0_vi == static.z0
    assert (wave.attenuation, wave.z0.status) == (static.attenuation, "proved")
    assert wave.wavelength.contains(Fraction(299_792_458, 10**10))
    with pytest.raises(InputError, match="only for its own mode"):
        refimpl.stripline(**line, mode=2)


def test_a_leak_names_both_ways_on_and_each_works():
    line = {"width": "0.9mm", "gap": "0.2mm", "height": "20mil", "er": 3.66, "grounded": True, "freq": "10G"}
    with pytest.raises(refimpl.LeakError, match=r"via fence with --box-width, or add --quasi-static"):
        refimpl.cpw(**line)
    fenced, static = (
        refimpl.cpw(**line, **way, digits=2) for way in ({"box_width": "3mm"}, {"quasi_static": 1})
    )
    assert fenced.z0 == pytest.approx(static.z0, rel=0.02)


@pytest.mark.slow
def test_a_vast_coplanar_gap_names_the_largest_and_microstrip():
    line = {"width": "10mil", "height": "6mil", "er": 4, "digits": 2}
    with pytest.raises(InputError, match=r"gap is 1 in, past the limit of 0\.6 in.*use microstrip"):
        refimpl.cpw(**line, gap='1"', grounded=True)
    assert refimpl.cpw(**line, gap="0.6in", grounded=True).z0 == pytest.approx(
        refimpl.microstrip(**line).z0, rel=1e-3
    )
