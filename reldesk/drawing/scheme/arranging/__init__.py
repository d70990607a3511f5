"""The steps of the automatic layout: tiers, skeleton, levels, columns, wide symbols, rows, spacing and drafting."""
