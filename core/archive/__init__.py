"""Convert whole files and folders, each file by its format."""
