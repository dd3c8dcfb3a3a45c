"""The results folder, which is the record of a study."""

from studies.results.reader import Results, open_results

__all__ = ["Results", "open_results"]
