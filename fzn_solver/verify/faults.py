"""What a search raises when it cannot be trusted."""


class SolverError(Exception):
    """An internal check failed, so there is no answer to trust."""


class PluginError(Exception):
    """A plugin raised an exception or broke a rule. The message has its traceback."""
