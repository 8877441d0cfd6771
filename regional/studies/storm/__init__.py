"""A design storm."""
