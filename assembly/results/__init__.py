"""Solved states as pandas tables, and the views that pictures, pages and exports draw on."""
