"""From files to Counts. `read.py` lists the stages."""
