"""The annealing kernels and the methods built on them."""
