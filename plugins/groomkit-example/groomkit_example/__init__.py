"""A template for groomkit plugins."""
