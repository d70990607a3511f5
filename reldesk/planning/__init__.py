"""Choosing a scheme: templates, changes, comparison, risk and advice."""
