"""The note as DOCX."""
