"""The ions' surface excesses as curves, and the coalescence of bubbles that follows from them."""
