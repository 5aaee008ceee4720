"""Files, folders and processes, handled alike on Linux, macOS and Windows."""
