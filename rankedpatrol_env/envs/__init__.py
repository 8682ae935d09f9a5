"""The environments, single and batched, and the simulator that they share."""
