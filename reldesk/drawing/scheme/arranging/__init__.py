"""The steps of the automatic layout, in order: tiers, skeleton, levels, columns, wide symbols, rows, spacing, drafting."""
