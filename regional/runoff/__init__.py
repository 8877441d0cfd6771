"""From rain to flow: times of concentration, the rational method and the SCS's, on arrays."""
