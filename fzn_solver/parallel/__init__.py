"""Workers, and what they share."""
