"""Text, YAML and checked keys, for every reader."""
