"""The Processing provider. These modules declare; `engine`, imported on first run, works."""
