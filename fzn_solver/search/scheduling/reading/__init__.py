"""From the constraints of a model to a scheduling problem."""
