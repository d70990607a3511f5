"""State analysis: how much power is short in each state of repairs, given capacities and load levels."""
