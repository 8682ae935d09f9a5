"""Past patrols: a park's own records as a plain log, and that log as an agent's observations."""
