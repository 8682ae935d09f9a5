"""Running agents on scenarios, storing the runs, and the statistics over them."""
