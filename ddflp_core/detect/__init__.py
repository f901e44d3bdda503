"""Lists the readings of a file that fit a kind of table. All guessing is here, and no refusing."""
