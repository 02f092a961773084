"""How a result comes into the project: its name, style and configuration."""
