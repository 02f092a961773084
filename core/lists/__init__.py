"""Coordinate lists: bytes → records → cells → layout → rows → converted rows."""
