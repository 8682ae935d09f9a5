"""Pieces that several agents are built from."""
