"""Heights: their systems, GURS's two grids, and the step that converts by them."""
