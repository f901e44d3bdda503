"""The objective that `auto` minimises, and the best flows under it, on any floor."""
