"""Every predicate of `globals.mzn`, in every context, against its meaning.

| Module | Job |
|---|---|
| `cases` | A call as data: its variables, its MiniZinc text and its variants |
| `entries` | The calls of each global, with meanings that share nothing with the solver |
| `overloads` | What the MiniZinc in use offers, and which of that a call reaches |
| `flattening` | Hundreds of calls in one run of the compiler |
| `table` | The manual's table of native and decomposed globals |
"""
