"""The table of results: each one's name, unit and meaning, and the lines that have it."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement

# The endings of a pair's results, one for each mode.
MODES = ("_even", "_odd")
RLGC = ("resistance", "inductance", "conductance", "capacitance")
# The results of `rlgc`. It has them all, whatever their needs and causes, and no others.
RLGC_KEYS = (*RLGC, "n", "eps_eff", "z0", "z0_imag", "beta", "wavelength", "attenuation")
# What a full-wave solution on a mesh lacks, since its loss is not a correction to a lossless field.
_OF_FIRST_ORDER = ("tan_delta_eff", "resistance")


@dataclass(frozen=True)
class Key:
    """A line has this result if it has what the key `needs`, and one of its `causes` if there are any.

    The needs are "static", "freq", "wave", "leaky" and "rlgc", or "judged" for a result that the validator
    derives. The causes are the options that bring loss. `headings` are what other solvers call it, in lower
    case and without spaces, and `mode_headings` what they call it only beside a mode's name.
    """

    name: str
    unit: str
    meaning: str
    needs: str = ""
    causes: tuple[str, ...] = ()
    headings: str = ""
    mode_headings: str = ""


@dataclass(frozen=True)
class PairKey:
    """An impedance of both strips together: `factor` times one mode's."""

    name: str
    meaning: str
    source: str
    factor: Fraction
    headings: str
    unit: str = "ohm"


@dataclass(frozen=True)
class MatrixKey(Key):
    """Of a section with several signals: one result for each mode, or with two `indices` for each i ≤ j."""

    indices: int = 2


_DIELECTRIC, _CONDUCTOR, _RADIATION = ("tan_delta",), ("conductivity",), ("leaky",)

# In the order of the JSON and CSV, so a new key goes last.
_OF_ONE_MODE = (
    Key(
        "n",
        "",
        "The slowing factor c/v, which is β/k₀",
        headings="neff slowingfactor effectiveindex effectivemodeindex modeindex",
    ),
    Key(
        "eps_eff",
        "",
        "The effective permittivity n²",
        headings="ereff eeff epsreff epreff epsiloneff epsilonreff ere keff dkeff effectiveer effectivedk "
        "effectivepermittivity effectivedielectricconstant eer",
        mode_headings="er eps epsr dk k",
    ),
    Key(
        "z0",
        "ohm",
        "The characteristic impedance. In a full-wave result it is `z0_pi`, or for slotline `z0_pv`",
        headings="z zo zot z0t zc zl zline z0ohm impedance characteristicimpedance lineimpedance "
        "portimpedance portz0",
    ),
    Key("z0_over_eta0", "", "`z0` over the impedance of free space", headings="z0/eta0"),
    Key("capacitance", "F/m", "The capacitance per unit length", "static", mode_headings="c"),
    Key(
        "inductance",
        "H/m",
        "The inductance per unit length: outside the metal, or with `--rlgc` all of it",
        "static",
        mode_headings="l",
    ),
    Key("c_over_eps0", "", "The capacitance over ε₀", "static", headings="c/eps0"),
    Key("c_air_over_eps0", "", "The same, with air for every dielectric", "static", headings="cair/eps0"),
    Key("beta", "rad/m", "The phase constant", "freq", headings="phaseconstant kn"),
    Key(
        "wavelength",
        "m",
        "The wavelength on the line",
        "freq",
        headings="lambda lambdag guidewavelength guidedwavelength",
    ),
    Key("z0_pi", "ohm", "The power–current impedance 2P/I²", "wave", headings="zpi"),
    Key("z0_pv", "ohm", "The power–voltage impedance V²/2P", "wave", headings="zpv"),
    Key("z0_vi", "ohm", "The voltage–current impedance V/I", "wave", headings="zvi"),
    Key(
        "tan_delta_eff",
        "",
        "The loss tangents, weighted by their filling factors",
        "",
        _DIELECTRIC,
        "tandeff",
    ),
    Key(
        "resistance",
        "ohm/m",
        "The resistance per unit length; without `--rlgc`, by Wheeler's rule",
        "freq",
        _CONDUCTOR,
    ),
    Key(
        "attenuation_dielectric",
        "dB/m",
        "The dielectrics' loss; to first order, β·`tan_delta_eff`/2",
        "freq",
        _DIELECTRIC,
        "alphad alphadielectric dielectricloss dielectricattenuation",
    ),
    Key(
        "attenuation_conductor",
        "dB/m",
        "The metal's loss; to first order, `resistance`/2`z0`",
        "freq",
        _CONDUCTOR,
        "alphac alphaconductor conductorloss conductorattenuation",
    ),
    Key(
        "attenuation",
        "dB/m",
        "The sum of the losses that were asked for",
        "freq",
        _DIELECTRIC + _CONDUCTOR + _RADIATION,
        "alpha loss attenuationconstant",
    ),
    Key(
        "attenuation_radiation",
        "dB/m",
        "The loss to the waves that a leaky mode radiates, or zero where the mode is bound",
        "wave",
        _RADIATION,
        "alphar alpharad alpharadiation radiationloss radiationattenuation leakageloss",
    ),
    Key(
        "z0_imag",
        "ohm",
        "The imaginary part of the impedance, whose real part is `z0`; time varies as exp(jωt)",
        "leaky",
    ),
    Key(
        "delay",
        "s/m",
        "The phase delay per unit length, n/c",
        "judged",
        headings="td tpd propdelay propagationdelay phasedelay timedelay unitdelay delayperlength",
    ),
    Key(
        "velocity",
        "m/s",
        "The phase velocity c/n",
        "judged",
        headings="vp vph vop phasevelocity propagationvelocity velocityofpropagation speed",
    ),
    Key("velocity_factor", "", "The phase velocity over c, 1/n", "judged", headings="vf v/c vp/c"),
    Key(
        "conductance",
        "S/m",
        "The conductance per unit length; to first order, β·`tan_delta_eff`/`z0`",
        "judged",
        _DIELECTRIC,
    ),
    Key("inductance_pv", "H/m", "n·`z0_pv`/c", "judged", headings="lpv"),
    Key("inductance_vi", "H/m", "n·`z0_vi`/c", "judged", headings="lvi"),
    Key("capacitance_pv", "F/m", "n/(c·`z0_pv`)", "judged", headings="cpv"),
    Key("capacitance_vi", "F/m", "n/(c·`z0_vi`)", "judged", headings="cvi"),
)
_OF_A_PAIR = (
    PairKey(
        "z_diff",
        "The differential impedance, twice `z0_odd`",
        "z0_odd",
        Fraction(2),
        "z0diff zodiff zdif zdifferential diffimpedance differentialimpedance",
    ),
    PairKey(
        "z_common",
        "The common-mode impedance, half `z0_even`",
        "z0_even",
        Fraction(1, 2),
        "z0common zcomm zcom zcm commonimpedance commonmodeimpedance",
    ),
)
_OF_SEVERAL_SIGNALS = (
    MatrixKey("capacitance", "F/m", "Maxwell's capacitance matrix, per unit length"),
    MatrixKey("inductance", "H/m", "The inductance matrix; if static, only that outside the metal"),
    MatrixKey("c_over_eps0", "", "The capacitance matrix over ε₀"),
    MatrixKey("c_air_over_eps0", "", "The same, with air for every dielectric"),
    MatrixKey("eps_eff", "", "Each mode's effective permittivity, highest first", indices=1),
    MatrixKey("beta", "rad/m", "Each mode's phase constant", "freq", indices=1),
    MatrixKey("loss_capacitance", "F/m", "The conductance matrix over ω", "", _DIELECTRIC),
    MatrixKey("conductance", "S/m", "The conductance matrix per unit length", "freq", _DIELECTRIC),
    MatrixKey(
        "resistance",
        "ohm/m",
        "The resistance matrix; to first order, by Wheeler's rule",
        "freq",
        _CONDUCTOR,
    ),
    MatrixKey("attenuation", "dB/m", "Each mode's loss", "rlgc", _DIELECTRIC + _CONDUCTOR, indices=1),
)
KEYS = {key.name: key for key in _OF_ONE_MODE}
MATRIX_KEYS = {key.name: key for key in _OF_SEVERAL_SIGNALS}
PAIR_KEYS = {key.name: key for key in _OF_A_PAIR}
LOSSES = _DIELECTRIC + _CONDUCTOR


def keys_for(features: Collection[str], endings: Collection[str] = ("",)) -> dict[str, str]:
    """Each result's unit, for a line that has these needs and causes, and modes with these endings.

    The feature "guided" is a full-wave solution on a mesh.
    """
    of_mode = [key for key in KEYS.values() if _is_among(key, features)]
    units = {key.name + ending: key.unit for ending in endings for key in of_mode}
    return units | {name: key.unit for name, key in PAIR_KEYS.items() if key.source in units}


def section_keys(features: Collection[str], signals: int) -> dict[str, str]:
    """The same for a section with so many signal conductors."""
    if signals == 1:
        return keys_for(features)
    is_guided = "guided" in features
    units = {
        "_".join((key.name, *map(str, indices))): key.unit
        for key in MATRIX_KEYS.values()
        if _is_among(key, features)
        for indices in combinations_with_replacement(range(1, signals + 1), key.indices)
    }
    return units | {name: key.unit for name, key in PAIR_KEYS.items() if signals == 2 and not is_guided}


def _is_among(key: Key, features: Collection[str]) -> bool:
    if "rlgc" in features:
        return key.name in RLGC_KEYS
    if "guided" in features:
        is_matrix = isinstance(key, MatrixKey) and key.indices == 2
        if key.name in (("resistance", "conductance") if is_matrix else ("attenuation", "z0_imag")):
            return any(x in features for x in LOSSES + _RADIATION)
        if is_matrix or key.name in _OF_FIRST_ORDER:
            return is_matrix and key.name in RLGC
    return key.needs in ("", *features) and (not key.causes or any(x in features for x in key.causes))


def split_entry(name: str) -> tuple[str, tuple[int, ...]]:
    """capacitance_1_2 is capacitance and (1, 2)."""
    stem = re.sub(r"(_[0-9]{1,4}){1,2}$", "", name)
    return stem, tuple(map(int, name[len(stem) :].split("_")[1:]))


def diagonal_of(name: str) -> tuple[str, ...]:
    """For an entry off the diagonal, the two entries against whose geometric mean its digits count."""
    stem, indices = split_entry(name)
    return tuple(f"{stem}_{i}_{i}" for i in indices) if len(set(indices)) == 2 else ()


def key_of(name: str) -> Key | None:
    """The table's row for a result of one mode, or for an entry of a matrix."""
    stem, indices = split_entry(name)
    return MATRIX_KEYS.get(stem) if indices else KEYS.get(split_mode(name)[0])


def split_mode(name: str) -> tuple[str, str]:
    """z0_odd is z0 and _odd."""
    mode = next((mode for mode in MODES if name.endswith(mode)), "")
    return name.removesuffix(mode), mode


def causes_of(name: str) -> tuple[str, ...]:
    """The options that this result is the loss from. It has none if it is no loss."""
    key = key_of(name)
    return key.causes if key else ()


def is_loss(name: str) -> bool:
    return bool(causes_of(name))
