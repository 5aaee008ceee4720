"""The functions of the public API, which the command line and the app also use."""
