"""The map under places that have a latitude and a longitude. Nothing is fetched."""

from figures.basemap.ground import add_ground, ground_traces
from figures.basemap.lettering import fit_lettering
from figures.basemap.view import HALF_WIDTH, view_of

__all__ = ["HALF_WIDTH", "add_ground", "fit_lettering", "ground_traces", "view_of"]
