"""What the pages share, and each page's own panels in a folder named after it."""
