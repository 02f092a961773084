"""Read encodings, numbers and positions as people type them."""
