"""Seeded fuzzers for the readers and the loader.

Whatever the input, the outcome must be a result or an error that names its place. `files.py`
mutates whole files and `arguments.py` the arguments of one constraint. `trial.py` judges an input,
in a child process that `sandbox.py` keeps from taking the tests down with it.

    PYSOLVER_ROUNDS=20 pytest tests/fuzz    # twenty times as many inputs
"""
