"""Dialogs that edit the project's records."""
