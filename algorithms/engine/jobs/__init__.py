"""The work: (input, transformer, output, reporter) → tally."""
