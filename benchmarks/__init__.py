"""Speed and memory, as ratios from one run.

A module has a `TITLE`, and `PARTS`: by name, a heading and a function from the data folder to blocks of
Markdown, the first of them a paragraph. A module of one part may have `run` in their place.
"""
