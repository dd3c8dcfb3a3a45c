"""From a table of runs to a verdict. `studies.comparing.compare` is the way in."""
