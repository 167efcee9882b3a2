"""Checks of the paper: its equations, its tables and its prose. Installed as `refimpl.proofs`."""

from .errata import errata_page
from .report import Finding, Report
from .running import run

__all__ = ["Finding", "Report", "errata_page", "run"]
