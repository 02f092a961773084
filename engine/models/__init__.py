"""Install, download and choose the triangle models and the height grids."""
