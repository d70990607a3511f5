"""Opening, saving, exporting and printing, and what the window keeps between runs."""
