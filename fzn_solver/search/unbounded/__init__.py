"""What can be proved of integers that have no bounds."""
