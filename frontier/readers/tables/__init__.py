"""From a sheet to series, each of one population, sex and quantity."""
