"""Fault trees: derived from a scheme, and solved by decision diagrams."""
