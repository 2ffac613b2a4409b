"""Theories of the surface, each a page that runs by itself."""
