"""Calculators for the textbook's models that need no diagram. Formula numbers are those of Savina (2011)."""
