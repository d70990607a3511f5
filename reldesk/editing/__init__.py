"""The editor's operations. Each takes a project and gives another, or raises ``ProjectError`` and changes nothing."""
