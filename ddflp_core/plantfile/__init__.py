"""A plant file and the readings of its tables become a Plant. It never guesses."""
