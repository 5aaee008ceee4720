"""Reading deaths and exposures from files. `read.py` lists the stages."""
