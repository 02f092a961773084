"""One module for each format whose bytes we rewrite."""
