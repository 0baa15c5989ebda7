"""Loads the compiled library, REBOUND and REBOUNDx."""
