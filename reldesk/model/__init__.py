"""The project as immutable values, its checks and its file format."""
