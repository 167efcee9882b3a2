"""Quasi-static lines of thick metal (docs/proofs/thick-metal.md).

A trial potential bounds the capacitance from above, and a trial stream function from below. Floating point
only finds them: their terms are then whole numbers, and their energies are enclosed.
"""
