"""Constraints by family. A module lists what it defines in `CONSTRAINTS`."""
