"""Measurements of speed, memory and accuracy.

Without this file, the `benchmarks` package that pyarrow 17 installs would shadow this folder.
"""
