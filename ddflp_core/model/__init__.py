"""Plants, plans and their cost. NumPy only."""
