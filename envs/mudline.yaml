# For those who prefer conda: `conda env create --file envs/mudline.yaml`, then `pip install .`
# The rules run in it with `snakemake --sdm conda`. What conda-forge lacks comes through pip.
name: mudline
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11
  - h5netcdf >=1.6
  - h5py >=3.12
  - jinja2 >=3.1
  - matplotlib-base >=3.9
  - numba >=0.61
  - numpy >=2.0
  - openpyxl >=3.1
  - pandas >=2.2
  - psutil >=6.0
  - pydantic >=2.12
  - pyproj >=3.7
  - pyyaml >=6.0
  - scipy >=1.14
  - threadpoolctl >=3.5
  - typer >=0.15
  - xarray >=2025.9
  - pip
  - pip:
      - openturns >=1.28
      - py-wake >=2.6
      - rainflow >=3.3
      - snakemake >=9.27,<10
      - snakemake-executor-plugin-slurm >=2.8,<2.9
      - snakemake-interface-executor-plugins >=9.4,<10
