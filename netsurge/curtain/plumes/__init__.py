"""Gas in the water: the integral plumes of a point and of a line, and the bubbles that they
carry."""
