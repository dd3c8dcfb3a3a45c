"""What goes into a report. `studies.reporting.write_report` is the way in."""
