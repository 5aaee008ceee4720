"""Saved results, their format versions and background jobs."""
