"""Small parts that the pages, panels and forms share."""
