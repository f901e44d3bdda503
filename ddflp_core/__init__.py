"""Dynamic distributed facility layout."""
