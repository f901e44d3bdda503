"""A file becomes grids of cells. Knows file formats, and nothing of plants."""
