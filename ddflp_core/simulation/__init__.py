"""Random draws, the engines and the measures."""
