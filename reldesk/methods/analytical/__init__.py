"""The analytical method: block diagrams, reduced step by step as by hand."""
