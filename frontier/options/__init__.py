"""The values that options may take, and the checks on what users give. Nothing here needs NumPy."""
