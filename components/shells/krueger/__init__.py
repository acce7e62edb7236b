"""Krüger's cone, whose wall thickness is proportional to the distance from the apex.

U. Krüger, Beitrag zur Biegetheorie der Kegelschale mit linear veränderlicher Wanddicke, TH Stuttgart, 1966.
"""

from components.shells.krueger.theory import Krueger

__all__ = ["Krueger"]
