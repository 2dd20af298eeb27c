"""The Network page: choosing, drawing, editing and saving the network of every page."""
