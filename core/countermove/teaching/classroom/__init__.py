"""Class challenges: a room plays one side of a solved problem, and compares."""
