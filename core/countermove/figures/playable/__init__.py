"""A file to play with: one offline page whose sliders move through answers that were solved beforehand."""
