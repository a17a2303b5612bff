"""Lists all solutions."""
