"""A function per table: results in, a data frame out."""
