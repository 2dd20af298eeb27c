"""Controls, text and pictures that any page can use."""
