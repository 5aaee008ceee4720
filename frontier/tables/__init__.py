"""Tidy tables of results from a fit."""
