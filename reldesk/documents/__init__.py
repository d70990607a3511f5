"""Tables, sheets and the writers of their files."""
