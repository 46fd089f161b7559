"""Long-lived processes that do this machine's jobs, so that a job pays for no imports.

A worker reads one script's path as a line of JSON from one pipe, runs it, and answers with a line
on another. A script that fails ends its worker, as it would end a Python of its own.
"""
