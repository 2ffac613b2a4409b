"""The bulk solution: species, units, water, density and activities."""
