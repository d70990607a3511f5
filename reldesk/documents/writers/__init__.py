"""The bytes of each kind of file."""
