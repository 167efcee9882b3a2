"""Golden sets: their specs, their format, and how they are generated and verified."""
