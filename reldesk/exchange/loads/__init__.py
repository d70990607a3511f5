"""A load curve from the table that a user already has.

``reader.read_loads(sheets, purpose, choices)`` gives a ``reading.LoadReading``, and raises nothing for a bad table.
To answer a question or to correct a column, call it again with other ``reading.Choices``.
"""
