"""A curtain in the water: where its air is, and whether that closes around the pile."""
