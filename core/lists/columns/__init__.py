"""Choose the columns of a list that hold its coordinates."""
