"""The report: one HTML file that needs no network."""

from mudline.report.page import DetailView, render_report, render_scenarios

__all__ = ["DetailView", "render_report", "render_scenarios"]
