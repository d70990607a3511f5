"""The design review: does the scheme pass, and if not, why. ``checks.review`` makes a ``findings.Review``."""
