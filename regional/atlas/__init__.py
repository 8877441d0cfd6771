"""Gauges and an interpolator give an Atlas; an Atlas gives sites and grids."""
