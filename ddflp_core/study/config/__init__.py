"""A study's keys, their checks and their files."""
