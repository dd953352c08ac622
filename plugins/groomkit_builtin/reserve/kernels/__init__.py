"""The compiled moves of the pools."""
