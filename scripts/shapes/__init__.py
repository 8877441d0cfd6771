"""Builds data/shapes/rio_grande_do_sul.gpkg; the README beside that file gives the method."""
