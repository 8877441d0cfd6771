"""Distributions, L-moments and tests, on arrays."""
