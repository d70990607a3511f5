"""The best plan for a budget: the measures, the search among their combinations, and how firm the choice is."""
