"""A study's settings: their one definition, and reading them from YAML."""

from mudline.config.loading import load_config, load_scenarios
from mudline.config.study import Config

__all__ = ["Config", "load_config", "load_scenarios"]
