"""Closed forms for the cone of constant stiffnesses at m = 0, after Varga and Leyko."""

from components.shells.axisymmetric.bessel import LeykoBessel
from components.shells.axisymmetric.edge import LeykoEdge, LeykoEdgeSimple, Varga
from components.shells.axisymmetric.series import LeykoSeries

AXISYMMETRIC = (LeykoBessel, LeykoSeries, LeykoEdge, LeykoEdgeSimple, Varga)
