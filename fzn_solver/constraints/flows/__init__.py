"""Constraints that bound the cost of a flow: the soft ones, and those with weights."""
