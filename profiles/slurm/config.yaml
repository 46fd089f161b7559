# Runs a study on SLURM: `snakemake --profile slurm` in a clone, `mudline run --profile slurm` in a
# study folder. The size of a job is set in the study's config, under `batches`.

jobs: 20  # The most jobs that are ever queued or running.

default-resources:
  # slurm_account: my-project   # Unset: your default account.
  # slurm_partition: compute    # Unset: the cluster's default partition.
  mem_mb: 1000  # For local steps. Batch jobs work out their own time and memory.

# max-threads: 4  # The most cores in one job, whatever the study asks for.

retries: 3  # After a time limit, a cancellation or a dead node; each asks for more time and memory.
latency-wait: 120  # Seconds for a finished job's files to show up on a shared disk.

# The rest rarely needs a change.
executor: slurm
keep-going: true
local-cores: 1
scheduler: greedy
# sacct makes Snakemake wait for ever when accounting is down, or when root cancels a job.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 2
# mudline has a lock of its own, so the same command goes on after the controller was killed.
nolock: true
rerun-incomplete: true
