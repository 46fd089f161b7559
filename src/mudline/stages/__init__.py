"""One module for each rule of the workflow. Each reads its inputs, calls the package, and writes."""
