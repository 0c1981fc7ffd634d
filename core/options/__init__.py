"""Private: least-squares Monte Carlo for the right to build."""
