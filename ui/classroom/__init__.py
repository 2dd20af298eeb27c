"""The Class page: joining, playing, the projector and the results."""
