"""Results as people read them: tables, figures and one HTML page."""
