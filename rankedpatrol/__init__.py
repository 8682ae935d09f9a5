"""Experiments, reports, park import and planning."""
