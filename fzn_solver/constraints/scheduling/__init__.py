"""Tasks that share resources over time."""
