"""One module for each rule of the workflow: it reads, calls the package, and writes."""
