"""Each line type, from a user's options to an engine and back."""
