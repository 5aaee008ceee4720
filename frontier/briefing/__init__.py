"""A briefing on one country, and the files that it is exported as."""
