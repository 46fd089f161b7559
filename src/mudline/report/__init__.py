"""The report: one HTML file that needs no network."""

from mudline.report.page import render_report, render_scenarios
from mudline.report.view import DetailView

__all__ = ["DetailView", "render_report", "render_scenarios"]
