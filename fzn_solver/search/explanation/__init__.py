"""Why a model has no solution."""
