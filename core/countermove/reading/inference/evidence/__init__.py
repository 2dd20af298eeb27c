"""What speaks for and against reading one table as links, as nodes, as a survey or as a matrix.

A plain header is worth about 8 points, a custom 1 or 2. What makes no sense counts against.
"""
