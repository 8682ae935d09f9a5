"""Worlds: how a park changes during an episode. One file each, built on `world.py`."""
