"""What a target depends on: block diagrams for repairs, and the faults that interrupt it for a short time."""
