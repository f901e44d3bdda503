"""The flow allocation LP and its solvers."""
