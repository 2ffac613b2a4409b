"""The tension of every sample in a table of analyses."""
