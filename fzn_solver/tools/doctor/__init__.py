"""`pysolver doctor`: whether MiniZinc can use this installation, and how to mend it if not."""
