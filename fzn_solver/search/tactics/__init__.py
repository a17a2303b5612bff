"""The ways of searching that take turns on one engine."""
