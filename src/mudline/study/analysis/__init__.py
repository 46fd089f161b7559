"""The steps from a site to a summary. Each takes and gives typed results, and touches no result file."""
