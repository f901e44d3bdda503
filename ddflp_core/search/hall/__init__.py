"""`auto` in a hall, where duplicates stand on rectangles."""
