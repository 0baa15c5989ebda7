"""Checks, units and files. Knows nothing of the rest."""
