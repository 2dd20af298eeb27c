from core.network.merging import REPEATS

__all__ = ["REPEATS"]
