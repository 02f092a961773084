"""Output tables in GeoPackage, SQLite and PostGIS, whose other contents must stay."""
