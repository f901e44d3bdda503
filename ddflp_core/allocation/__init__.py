"""Flow allocation: the thesis's LP with its solvers, and the path shifting that `auto` uses."""
