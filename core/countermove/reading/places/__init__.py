"""Place names turned into coordinates, offline. What is not sure is handed back as a question."""

from countermove.reading.places.gazetteer import CREDIT, Place
from countermove.reading.places.matching import Match, look_up, usual_country, with_places

__all__ = ["CREDIT", "Match", "Place", "look_up", "usual_country", "with_places"]
