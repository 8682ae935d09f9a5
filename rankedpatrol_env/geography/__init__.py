"""Where a park's locations lie: on a grid, in a plane, and next to each other."""

from rankedpatrol_env.geography.grid import Grid

__all__ = ["Grid"]  # Pickled parks name this class by this path.
