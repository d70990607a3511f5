"""The single-line diagram: symbols, wires and the automatic layout."""
