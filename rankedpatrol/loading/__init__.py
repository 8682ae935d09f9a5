"""From the name of an agent, or the file or class of a user's own, to something a run can build."""
