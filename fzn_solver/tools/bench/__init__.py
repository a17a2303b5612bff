"""`pysolver bench`: races solvers on a folder of models, and scores them as the Challenge does."""
