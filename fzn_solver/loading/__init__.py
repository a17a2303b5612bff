"""Puts a model into an engine, and checks what comes out against the model."""
