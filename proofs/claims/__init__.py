"""One record for each claim of the paper."""
