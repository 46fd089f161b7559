"""What is simulated: the conditions, the events, the paired runs, and the files of a load set."""
