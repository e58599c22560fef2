"""One file a device: its parameters, its law and its recorded quantities."""
