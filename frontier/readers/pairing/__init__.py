"""From series to Counts: deaths with their exposures, at single ages."""
