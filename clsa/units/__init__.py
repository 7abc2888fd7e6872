"""Unit selection: speaking with pieces of a person's own recordings."""
