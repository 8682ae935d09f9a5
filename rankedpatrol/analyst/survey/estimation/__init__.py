"""A group's density from a thin survey, as `smooth="auto"` estimates it. Start at `blend`."""
