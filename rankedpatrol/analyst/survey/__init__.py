"""From a survey table to a park."""
