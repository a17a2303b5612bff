"""FlatZinc text in, solutions and statistics out."""
