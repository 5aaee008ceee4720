"""Pairing the series of deaths with their exposures, at single ages, to make Counts."""
