"""Forecast scores and back-tests."""
