"""One module for each page. `app.py` imports it, and calls its `draw`.

A cold server runs a linked page's file in place of `app.py`. So each ends by handing over to
`shell.enter` when it is run and not imported.
"""
