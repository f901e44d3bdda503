"""Turns a CAD drawing of a hall into a plant file."""
