"""The model that gauges and an interpolator give, and its estimates at points and over areas."""
