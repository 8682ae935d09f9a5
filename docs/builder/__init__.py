"""Builds the manual as a site: `make docs`, or `make lessons` to run the lessons first."""
