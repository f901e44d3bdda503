"""A plan for people to read: a summary, tables and a web page."""
