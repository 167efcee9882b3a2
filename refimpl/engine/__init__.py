"""Ball arithmetic on python-flint. Every bound here is a lemma of docs/proofs/one-strip.md.

Lengths are in units of half the strip's width, and capacitances in units of ε0.
"""
