"""The pages of the workspace, other than the scheme's."""
