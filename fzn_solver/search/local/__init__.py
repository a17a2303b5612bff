"""Local search on an invariant graph: feasibility jump, and annealing with compound moves."""
