"""Mortality models: their definitions, fitting and forecasts."""
