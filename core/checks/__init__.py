"""What labels and numbers say about data, and how that is reported."""
