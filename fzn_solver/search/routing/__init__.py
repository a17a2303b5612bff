"""Tours: their recognition, construction and improvement."""
