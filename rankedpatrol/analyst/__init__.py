"""For a park's analyst: from real files to the next patrol. It uses nothing in `experiments/`."""
