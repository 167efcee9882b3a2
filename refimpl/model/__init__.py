"""Exact inputs, cross-sections, quantities and errors. Both engines share this, so it holds no numerics."""
