"""Step 1 of the window: its page, and the panes that only it uses."""
