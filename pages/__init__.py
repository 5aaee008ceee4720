"""The app's pages, one module each. `app.py` imports the module and calls its `draw`.

A newly started server runs a linked page's file instead of `app.py`. Each module therefore ends by
calling `shell.enter` when it is run as a script.
"""
