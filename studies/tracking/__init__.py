"""The mirror of a results folder in MLflow."""
