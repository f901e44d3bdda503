"""Reads and writes plans, results, workbooks and benchmark files."""
