"""What the algorithms share: their base classes, `Run`, parameters and help."""
