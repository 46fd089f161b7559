"""The steps from a site to a summary. They take and give typed results, and write no file."""
