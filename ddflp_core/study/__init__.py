"""The experiment: configuration, problems, jobs and tables."""
