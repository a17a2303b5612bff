"""Linear programming."""
