"""Files on the disk: publishing results, sidecars, and the SQLite and TIFF containers."""
