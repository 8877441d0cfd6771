"""The station table: loading, checking and completing it."""
