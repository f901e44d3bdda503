"""A study's batches, and the work of each."""
