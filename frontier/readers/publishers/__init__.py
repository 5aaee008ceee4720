"""What is particular to each publisher's files."""
