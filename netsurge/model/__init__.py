"""What the user describes: the network, its elements, events, and the checks on them."""
