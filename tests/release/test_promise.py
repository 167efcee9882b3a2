"""The comparison lets through what a release may change, and nothing else."""

import pytest
from release.promise import breaches, signature_breaches

OLD = {"line": "cpw", "inputs": {"gap": "1", "digits": "2"}, "results": {"z0": "50.12 ± 4e-3 estimated ohm"}}


def with_z0(ball):
    return OLD | {"results": {"z0": ball}}


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [
        ({"model": "quasi-static"} | OLD, True),
        (OLD | {"results": OLD["results"] | {"n": "1 ± 0 proved"}}, True),
        (with_z0("50.13 ± 7e-3 proved ohm"), True),
        (dict(reversed(OLD.items())), False),
        (OLD | {"results": {"n": "1 ± 0 proved"} | OLD["results"]}, False),
        (OLD | {"inputs": OLD["inputs"] | {"etch": "0"}}, False),
        (OLD | {"inputs": {"gap": "1", "digits": "2.0"}}, False),
        (with_z0("50.13 ± 4e-3 estimated ohm"), False),
        (with_z0("50.12 ± 9e-1 estimated ohm"), False),
        (with_z0("50.12 ± 4e-3 estimated Ω"), False),
    ],
)
def test_json(new, is_kept):
    assert (not list(breaches(OLD, new))) is is_kept


@pytest.mark.parametrize(
    ("lines", "is_kept"),
    [
        (["er,n,n_radius,status", "4,1.701,7e-4,proved"], True),
        (["er,n,n_radius,status", "4,1.702,4e-4,proved"], False),
        (["er,n,n_radius,status", "4,1.700,4e-4,estimated"], False),
        (["er,n,n_radius,status", "4.0,1.700,4e-4,proved"], False),
        (["n,n_radius,er,status", "1.700,4e-4,4,proved"], False),
        (["er,n,n_radius,status"], False),
    ],
)
def test_csv(lines, is_kept):
    old = ["er,n,n_radius,status", "4,1.700,4e-4,proved"]
    assert (not list(breaches({"csv": old}, {"csv": lines}))) is is_kept


def test_signatures():
    q, l = ["q", "POSITIONAL_OR_KEYWORD", True], ["l", "POSITIONAL_OR_KEYWORD", True]
    er, optional_er = ["er", "KEYWORD_ONLY", True], ["er", "KEYWORD_ONLY", False]
    assert not list(signature_breaches([q, l, er], [q, l, ["gap", "KEYWORD_ONLY", False], optional_er]))
    assert list(signature_breaches([q, l], [l, q])) == ["q has moved", "l has moved"]
    assert list(signature_breaches([q, er], [q])) == ["er is gone"]
    assert list(signature_breaches([optional_er], [er])) == ["er is newly required"]
