"""Sequential simulation. It shares the switching model with the other methods, and none of their formulas."""
