"""From a park and a patrol log to the next patrol."""
