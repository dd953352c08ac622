"""Files in and out: traffic, the design file, and tables."""
