"""Where the workflow, the example and the cluster profile are."""

from pathlib import Path


def bundle_folder() -> Path:
    """The folder that holds the Snakefile: the checkout if editable, else the wheel's copy."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundle"
    return installed if installed.is_dir() else package.parents[1]
