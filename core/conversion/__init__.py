"""From the user's choices to a transformer for each layer, and its checked use on vertices."""
