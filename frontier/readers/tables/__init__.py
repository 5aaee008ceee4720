"""Turning a sheet into series, each of one population, sex and quantity."""
