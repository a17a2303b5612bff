"""Set variables and the builtins over them."""
