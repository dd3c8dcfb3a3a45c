"""Speed and quality, measured. Run `python -m benchmarks --help` in the checkout."""
