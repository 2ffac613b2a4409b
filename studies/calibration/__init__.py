"""The fits that write the package's parameters."""
