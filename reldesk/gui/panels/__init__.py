"""The docks and tabs around the canvas."""
