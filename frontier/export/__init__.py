"""Writing tables as CSV and Excel files."""
