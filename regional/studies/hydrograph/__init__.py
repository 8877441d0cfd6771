"""A catchment's design hydrograph, by the SCS method."""
