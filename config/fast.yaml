# The compiled simulator and the in-memory LP solver.
engine: native
flow_solver: highs
