"""Large-neighbourhood search: which part of the best solution to free, and how to keep the rest."""
