"""From a park's own patrol records to the plain log that `plan` reads."""
