"""Worlds: how a park changes during an episode. One short file each."""
