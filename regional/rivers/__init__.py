"""Rating curves and the flood study."""
