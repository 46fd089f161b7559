name: check
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: make solvers
      - run: make lint
      - run: make test PYTEST_ARGS=  # The slow tests too. Those that need SLURM or real records skip.
