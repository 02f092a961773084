"""Whole files and folders: what each file is, its conversion, and the report."""
