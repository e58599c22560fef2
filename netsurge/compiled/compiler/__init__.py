"""All that needs numba. It is imported only when a kernel is not in the cache."""
