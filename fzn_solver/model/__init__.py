"""The typed problem, as plain data."""
