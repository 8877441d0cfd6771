"""The IDF equation and the design table of a place."""
