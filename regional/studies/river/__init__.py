"""Floods at any river, gauged or not."""
