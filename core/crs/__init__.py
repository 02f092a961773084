"""Read, recognise and write the CRS that a file declares."""
