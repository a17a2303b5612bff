"""Float variables and their constraints."""
