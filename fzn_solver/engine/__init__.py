"""Domains, trail, clauses, conflict analysis, scheduling and reification."""
