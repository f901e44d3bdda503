"""Finds tables and their columns in spreadsheets. Knows nothing of plants."""
