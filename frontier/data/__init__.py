"""Deaths and exposures: the Counts object, file readers and the user's library."""
