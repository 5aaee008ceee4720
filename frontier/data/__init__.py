"""The Counts object, population names, spans of years and ages, and checks on counts."""
