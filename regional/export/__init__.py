"""Maps, plots, rasters, GeoPackages and tables."""
