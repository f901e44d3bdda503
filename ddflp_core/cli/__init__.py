"""The ddflp command."""
