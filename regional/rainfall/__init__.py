"""Disaggregation, growth, and the IDF and PDF equations, on arrays."""
