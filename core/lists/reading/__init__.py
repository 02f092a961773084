"""Read a list's bytes as records, cells, and rows with their coordinates."""
