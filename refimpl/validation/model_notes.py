"""What the reference makes of thickness and loss, in notes."""

from collections.abc import Iterator, Sequence

from refimpl.model.keys import causes_of, is_loss
from refimpl.validation.checks import Check, Verdict, is_of_circuit
from refimpl.validation.geometry import losses_of
from refimpl.validation.model_choice import asks_for_rlgc
from refimpl.validation.row_notes import where
from refimpl.validation.rows import Row
from refimpl.validation.wording import share


def model_notes(rows: Sequence[Row]) -> Iterator[str]:
    losses = [(row, x) for row in rows for x in row.checks if is_loss(x.quantity)]
    by_rlgc = [row for row in rows if row.is_rlgc]
    guided = [row for row in rows if row.is_guided and losses_of(row.solved)]
    is_thick = any("thickness" in row.inputs for row in rows)
    is_thin = not is_thick and not any("section" in row.inputs for row in rows)
    if left_out := " and ".join(
        ["metal thickness"] * is_thin + ["all loss"] * (not (losses or by_rlgc or guided))
    ):
        constant = "" if by_rlgc or guided else ", and its er does not vary with frequency"
        yield f"The reference leaves out {left_out}{constant}."
    if is_thick:
        shape = "trapezoid" if any("etch" in row.inputs for row in rows) else "rectangle"
        yield f"The reference's metal is a {shape} that lies on its interface, inside whatever is above it."
    if any("mask" in row.inputs for row in rows):
        yield "The reference's mask follows the metal, and is as thick on its sides as on its top."
    yield from _rlgc_notes(by_rlgc, rows)
    yield from _guided_notes(guided, rows)
    to_all_orders = by_rlgc or guided
    if any(
        not (row.is_rlgc or row.is_guided) and (x.error is not None or not to_all_orders) for row, x in losses
    ):
        yield (
            f"{'Elsewhere the' if to_all_orders else 'The'} reference's loss is to first order, with smooth "
            "metal, and changes no other result. Its er and tan_delta do not vary with frequency."
        )
    elif not to_all_orders and any(losses_of(row.geometry) for row in rows):
        yield "Loss is given, but to first order no compared result depends on it."
    for cause, meaning in (("tan_delta", "dielectric"), ("conductivity", "conductor")):
        lacking = {
            row.place: row
            for row, x in losses
            if x.error is not None and cause in causes_of(x.quantity) and cause not in losses_of(row.geometry)
        }
        if lacking:
            yield (
                f"In {where([*lacking.values()], rows)}, no {cause} is given, so any {meaning} loss in the "
                "attenuation counts as error."
            )


def _rlgc_notes(by_rlgc: Sequence[Row], rows: Sequence[Row]) -> Iterator[str]:
    model = "the RLGC model, with the current inside smooth metal and loss to all orders"
    if asked := [row for row in by_rlgc if asks_for_rlgc(row.geometry)]:
        yield f"In {where(asked, rows)}, the reference is {model}. Any dispersion counts as error."
    if chosen := [row for row in by_rlgc if not asks_for_rlgc(row.geometry)]:
        yield (
            f"In {where(chosen, rows)}, the reference is {model}, as --rlgc gives it. It was chosen because "
            f"the line is estimated to have {_dispersion_in(chosen)} in those results. --no-rlgc turns that "
            "choice off."
        )
    lossy = (row for row in by_rlgc if "tan_delta" in losses_of(row.geometry))
    if any("dielectric_freq" not in row.inputs for row in lossy):
        yield "Without --dielectric-freq, the reference's er and tan_delta do not vary with frequency."


def _guided_notes(lossy: Sequence[Row], rows: Sequence[Row]) -> Iterator[str]:
    if lossy:
        is_constant = any("dielectric_freq" not in row.inputs for row in lossy)
        yield (
            f"In {where(lossy, rows)}, the reference is full-wave, with smooth metal and loss to all orders."
            + " Its er and tan_delta do not vary with frequency." * is_constant
        )
    if circuits := [row for row in rows if row.is_guided and any(map(is_of_circuit, row.checks))]:
        yield (
            f"In {where(circuits, rows)}, R + jωL is γ·Z0 and G + jωC is γ/Z0, of the full-wave modes. A "
            "quasi-TEM solver's are of another model, which has no dispersion: give --rlgc for that."
        )
    if between := [row for row in rows if row.is_interpolated]:
        yield (
            f"In {where(between, rows)}, the reference is interpolated in frequency, and its error bound "
            "allows for that. Such a row has the notes of the next frequency above it that was solved."
        )


def _dispersion_in(rows: Sequence[Row]) -> str:
    most = max(x.dispersion or 0 for row in rows for x in row.checks if x.error is not None)
    return f"a dispersion of at most {share(most)}" if most else "no dispersion"


def thickness_notes(rows: Sequence[Row]) -> Iterator[str]:
    if asked := [row for row in rows if "quasi_static" in row.inputs and row.inputs["freq"]]:
        yield f"In {where(asked, rows)}, the input asks for the quasi-static line, so that is the reference."
    if judged := [row for row in rows if row.static_stand_in]:
        yield (
            f"In {where(judged, rows)}, thick metal at a frequency is judged by the quasi-static value. The "
            f"same line with no thickness has {_dispersion_in(judged)} in those results."
        )
    if withheld := [row for row in rows if any(map(_is_too_dispersive, row.checks))]:
        yield (
            f"In {where(withheld, rows)}, a result is not judged: the line has no full-wave reference there, "
            "and dispersion is over a third of the tolerance. --rlgc or --quasi-static judges it anyway."
        )


def _is_too_dispersive(found: Check) -> bool:
    return found.verdict is Verdict.NOT_JUDGED and found.dispersion is not None and found.error is None
