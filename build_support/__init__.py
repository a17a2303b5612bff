"""The parts of `setup.py`. They are in the sdist, and never installed."""
