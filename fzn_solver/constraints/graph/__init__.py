"""Constraints on the successors of the nodes of a graph."""
