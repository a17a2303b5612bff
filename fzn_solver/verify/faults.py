"""What a search raises when it cannot be trusted."""


class SolverError(Exception):
    """An internal check failed, so there is no answer to trust."""
