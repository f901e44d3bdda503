"""The search that draws a hall's aisles, under `aisles: auto`."""
