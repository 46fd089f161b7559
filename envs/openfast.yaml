# The programs for `simulator.kind: openfast`. Choose the version that your deck was written for.
# `conda env create --file envs/openfast.yaml`, then put the environment's bin folder on PATH.
name: openfast
channels:
  - conda-forge
  - nodefaults
dependencies:
  - openfast =5.0.0
  - rosco
  - c-compiler  # For start-ups and normal stops.
