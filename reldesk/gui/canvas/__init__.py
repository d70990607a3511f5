"""The single-line diagram on the screen, and the gestures that edit it."""
