"""A misprint in any record meets a disagreement. A crash or an undecided check does not count."""

import pytest

from refimpl.proofs.catalogue import CLAIMS
from refimpl.proofs.mutations import mutants, objection

# These changes give other true formulas, so no check should object to them.
STILL_TRUE = {
    "lemma.angle-integrals": {
        # Every harmonic integrates to zero.
        "line 2: j raised by one",
        "line 2: 2*j*theta doubled",
        # ln sin 2θ has the same mean as ln sin θ.
        "line 4: theta doubled",
        # A constant added to the logarithm integrates to zero against a harmonic.
        "line 5: cos(theta) negated",
        "line 5: cos(theta) doubled",
        "line 6: sin(theta) negated",
        "line 6: sin(theta) doubled",
    },
    # sin²2φ takes the values of sin²φ equally often.
    "lemma.continuation": {"line 1: phi doubled"},
}


# A proof, a definition, a refutation with its correction, and a lemma. The slow run takes every record.
SAMPLE = ("13", "15", "16", "16.corrected", "lemma.angle-integrals")


@pytest.mark.parametrize(
    "claim",
    [pytest.param(each, id=each.id, marks=() if each.id in SAMPLE else pytest.mark.slow) for each in CLAIMS],
)
def test_the_first_misprint_of_each_kind_is_caught(claim):
    assert objection(claim, claim.statement) is None
    caught = set()
    for mutant in mutants(claim):
        if mutant.kind not in caught and mutant.change not in STILL_TRUE.get(claim.id, ()):
            assert objection(claim, mutant.statement), mutant.change
            caught.add(mutant.kind)
        if len(caught) == 3:
            break
    assert caught


@pytest.mark.slow
@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_every_misprint_is_caught(claim):
    missed = {mutant.change for mutant in mutants(claim) if not objection(claim, mutant.statement)}
    assert missed == STILL_TRUE.get(claim.id, set())
