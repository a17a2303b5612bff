"""The integer and Boolean builtins of FlatZinc."""
