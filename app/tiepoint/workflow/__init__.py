"""The project, its steps, and what each depends on. The window and `run` both call these."""
