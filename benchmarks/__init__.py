"""Measurements: `python -m benchmarks [NAME ...]`. Each ratio is taken within one run."""
