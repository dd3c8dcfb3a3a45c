"""A comparison's report: which figures and tables go into it, and writing it."""

from studies.reporting.writer import Report, write_comparison, write_report

__all__ = ["Report", "write_comparison", "write_report"]
