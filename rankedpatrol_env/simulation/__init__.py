"""Playing a world: the round, its compiled twin, and the checks on a user's world."""
