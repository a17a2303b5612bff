"""What to decide next, and when to restart."""
