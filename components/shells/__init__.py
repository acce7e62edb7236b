"""Shells of revolution: their shapes, walls and theories."""
