"""Has MiniZinc compile a model, with what we add to it."""
