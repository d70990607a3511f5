"""What the documents say: one module a topic."""
