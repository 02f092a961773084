"""What each format can hold, and what is said where a layer holds more."""
