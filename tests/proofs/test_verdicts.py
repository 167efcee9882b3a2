"""Every record reaches its verdict, and a verdict cannot be had without earning it."""

from dataclasses import replace

import pytest
import sympy

from refimpl.proofs.catalogue import CLAIMS
from refimpl.proofs.claims.image_series import EQ_13, EQ_14
from refimpl.proofs.judging import judge
from refimpl.proofs.notation import n, x
from refimpl.proofs.record import Claim, Formula

# The statements in the text solve many lines each.
QUICK = [claim for claim in CLAIMS if not claim.id.startswith("text.")]


@pytest.mark.parametrize(
    "claim",
    [pytest.param(each, id=each.id, marks=() if each in QUICK else pytest.mark.slow) for each in CLAIMS],
)
def test_a_record_reaches_its_verdict(claim):
    found = judge(claim)
    assert found.verdict == claim.verdict, found.reason
    assert set(found.rests_on) <= set(CLAIMS)
    if claim.verdict == "proved":
        assert {step.method for step in found.steps} == {"symbolic"}
    if claim.verdict == "refuted":
        assert found.counterexample
        assert claim.refutation.correction in CLAIMS
        assert claim.refutation.correction.check is claim.check


def test_ids_are_unique_and_every_lemma_is_used():
    assert len({claim.id for claim in CLAIMS}) == len(CLAIMS)
    used = {other for claim in QUICK for other in judge(claim).rests_on}
    assert {claim for claim in CLAIMS if claim.id.startswith("lemma.")} <= used


def identity(left, right, **changes):
    def check(statement, steps):
        steps.equal("the sides", *statement[0][:2])

    return replace(Claim("1.test", "", [Formula(left, right)], "", "proved", check), **changes)


def test_an_identity_is_proved_and_a_false_one_refuted():
    assert judge(identity((x + 1) ** 2, x**2 + 2 * x + 1)).verdict == "proved"
    assert judge(identity((x + 1) ** 2, x**2 + 1)).verdict == "refuted"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (x + sympy.Rational(1, 10**20), x),
        (sympy.Min(n, 100), n),
        (sympy.binomial(2 * n, n) + sympy.floor(n / 100), sympy.binomial(2 * n, n)),
    ],
)
def test_agreement_at_every_sample_proves_nothing(left, right):
    assert judge(identity(left, right)).verdict == "undecided"


def test_an_unknown_sign_is_not_a_pass():
    claim = identity(x, x, check=lambda _, steps: steps.positive("sign", 100 - x))
    assert judge(claim).verdict == "undecided"


def test_a_check_that_does_nothing_fails():
    assert judge(identity(x, x, check=lambda *_: None)).verdict == "undecided"


def test_one_numeric_step_forfeits_proved():
    def check(_, steps):
        steps.equal("exact", x, x)
        steps.close("sampled", 1.0, 1.0)

    assert judge(identity(x, x, check=check)).verdict == "checked"


def test_a_proof_falls_with_its_lemma():
    def check(_, steps):
        steps.given(identity(x, 2 * x))
        steps.equal("exact", x, x)

    assert judge(identity(x, x, check=check)).verdict == "unsupported"


def test_a_proof_cannot_rest_on_a_refuted_equation():
    def check(_, steps):
        steps.given(EQ_14)
        steps.equal("exact", x, x)

    assert judge(identity(x, x, check=check)).verdict == "unsupported"


def test_code_that_drifts_from_a_proof_fails_it(monkeypatch):
    monkeypatch.setattr("refimpl.proofs.claims.ties._computed", {})
    monkeypatch.setattr("refimpl.series.image_series.log_moment", lambda ctx, *_: ctx.one)
    assert judge(replace(EQ_13)).verdict == "drifted"


def test_a_refutation_needs_a_counterexample():
    assert judge(replace(EQ_14, refutation=None)).verdict == "undecided"
    blind = replace(EQ_14.refutation, value=lambda _: 1.0, truth=lambda: 1.0)
    assert judge(replace(EQ_14, refutation=blind)).verdict == "undecided"
