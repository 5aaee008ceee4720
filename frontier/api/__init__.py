"""The verbs of the public API, shared by the command line and the app."""
