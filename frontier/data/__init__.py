"""What counts are: the Counts object, populations, spans, limits and the user's library."""
