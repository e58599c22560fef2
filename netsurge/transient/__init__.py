"""The time loop: its grid, its scheduler, its events and its recorder."""
