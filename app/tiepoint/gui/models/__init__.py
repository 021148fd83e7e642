"""What the window knows: the project with its undo stack, the results, and the jobs."""
