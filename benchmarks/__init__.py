"""Measurements of speed, memory and accuracy. A package, or one of pyarrow 17 takes its name."""
