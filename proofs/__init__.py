"""Checks of the paper: its equations, its tables and its prose. Installed as `refimpl.proofs`."""
