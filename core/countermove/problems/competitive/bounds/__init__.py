"""Bounds for games too large for the plain proof, by shares and by stand-ins. `bounding` runs them."""
