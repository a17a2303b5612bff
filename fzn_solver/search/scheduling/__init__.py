"""Schedules: their recognition, construction and improvement."""
