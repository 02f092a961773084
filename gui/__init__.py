"""The desktop interface. It only gathers parameters and runs the algorithms."""
