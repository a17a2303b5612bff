"""Random models, solved under many options and judged by referees that share nothing with pysolver.

| Module | Job |
|---|---|
| `vocabulary` | Each operator and predicate: how it is spelt, what it means, how to draw it |
| `expressions`, `cases`, `includes` | A model as data, as MiniZinc text and as Python |
| `drawing`, `generator` | From a seed to a model, and to the options to solve it with |
| `avoided` | What is left out, because MiniZinc gets it wrong or it passes a limit |
| `flattening`, `unbinding` | Dozens of models in one call of the compiler; domains as constraints |
| `written`, `unbounded`, `reals` | Models written as FlatZinc, with their truth and their referee |
| `exact` | FlatZinc's builtins in exact arithmetic |
| `solving`, `isolation` | Answers from pysolver and Gecode; a crash or a hang is one of them |
| `judging`, `blaming`, `shrinking` | What is wrong with an answer; whose fault; the least model |
| `campaign` | A range of seeds, and its summary |

To add a constraint, write its entry in `vocabulary`. To keep a failure, move the file that the
campaign wrote into `regressions/`.
"""
