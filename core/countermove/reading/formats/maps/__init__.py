"""Files from GIS programs. Each reader yields features, and `features.py` makes places and roads of them."""
