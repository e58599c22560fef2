"""The balance of flow at junctions, and the steady state that it gives for a whole network."""
