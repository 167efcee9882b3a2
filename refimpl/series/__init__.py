"""The paper's equations in mpmath."""
