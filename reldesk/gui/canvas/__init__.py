"""The drawing area: its items, its view and the mouse gestures."""
