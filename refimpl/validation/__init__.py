"""Another solver against the reference: its files, the comparison and the report."""
