"""`auto` on locations: a memetic search for fixed flows, and a joint one for duplicates."""
