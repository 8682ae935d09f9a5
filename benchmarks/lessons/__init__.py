"""A module for each lesson. Its `claims(run)` says which conclusions a full run supports."""
