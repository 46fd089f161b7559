"""From a site's record to the conditions that the turbine meets."""

from mudline.config.site import SiteSettings
from mudline.site.conditions import Site, read_site

__all__ = ["Site", "SiteSettings", "read_site"]
