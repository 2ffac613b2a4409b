"""The models against measurements."""
