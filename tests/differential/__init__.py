"""Random MiniZinc models, solved under many options and compared with brute force or Gecode.

| Module | Job |
|---|---|
| `vocabulary` | Each operator and global: how it is spelt, what it means, how to draw it |
| `expressions`, `cases` | A model as data, as MiniZinc text and as Python that evaluates it |
| `drawing`, `generator` | From a seed to a model, and to the options to solve it with |
| `avoided` | What is left out, because MiniZinc itself gets it wrong |
| `flattening` | Dozens of models through one call of the compiler |
| `solving`, `isolation` | Answers from pysolver and Gecode; a crash or a hang is one of them |
| `judging`, `shrinking` | Whether an answer is wrong, whose fault that is; the least model |
| `campaign` | A range of seeds, and its summary |

To add a constraint, write its entry in `vocabulary`. To keep a failure, move the file that the
campaign wrote into `regressions/`.
"""
