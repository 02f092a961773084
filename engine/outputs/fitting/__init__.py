"""Fit a layer to what its output's format can hold, and warn of what is lost."""
