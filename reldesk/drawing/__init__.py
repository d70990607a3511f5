"""Symbols and layouts as plain shapes in millimetres. The window and the file writers only paint them."""
