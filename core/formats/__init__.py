"""The file formats: one module or package for each, and the registry that finds them."""
