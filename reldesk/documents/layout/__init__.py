"""Where the content of a document stands."""
