"""Rows for products and functions of floats, and the branching that tightens them."""
