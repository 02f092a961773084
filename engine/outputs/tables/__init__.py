"""Output tables in GeoPackage, SQLite and PostGIS, where much else must stay."""
