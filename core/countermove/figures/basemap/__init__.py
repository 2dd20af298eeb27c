"""The map under places that have a latitude and a longitude. Nothing is fetched."""

from countermove.figures.basemap.ground import add_ground, ground_traces
from countermove.figures.basemap.lettering import fit_lettering
from countermove.figures.basemap.view import HALF_WIDTH, view_of

__all__ = ["HALF_WIDTH", "add_ground", "fit_lettering", "ground_traces", "view_of"]
