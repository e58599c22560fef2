"""One file a pipe model: its steady law, its initial field and its step."""
