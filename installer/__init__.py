"""The first-run script, and the builds for workstations with no network or Python."""
