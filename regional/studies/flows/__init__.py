"""The design flows of a table of crossings."""
