"""Cuts that follow from the rows alone, whatever constraints they came from."""
