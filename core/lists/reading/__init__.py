"""Read a list's bytes as records, cells and coordinates."""
