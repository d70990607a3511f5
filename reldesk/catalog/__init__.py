"""Reference data: the shipped catalogue, the user's own entries, and their use by elements."""
