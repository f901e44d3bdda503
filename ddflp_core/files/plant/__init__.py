"""The plant file, and what its tables mean."""
