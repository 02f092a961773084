"""Where results go: sinks, staged files, and what each format can hold."""
