"""The low-level heuristics. Importing a problem's folder registers it with its heuristics."""
