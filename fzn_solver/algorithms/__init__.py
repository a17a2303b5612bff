"""Graph algorithms and data structures that several filters share."""
