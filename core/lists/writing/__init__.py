"""Convert a list's rows, and write them in the style that they had."""
