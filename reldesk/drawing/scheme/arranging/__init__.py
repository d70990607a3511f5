"""The steps of the automatic layout, in order: tiers, skeleton, levels, columns, rows, spacing, drafting."""
