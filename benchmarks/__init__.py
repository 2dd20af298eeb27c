"""Speed and memory, as ratios from one run. Each module has `TITLE` and `run(data) -> Iterator[str]`."""
