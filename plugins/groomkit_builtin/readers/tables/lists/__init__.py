"""Lists: a demand or a service to a row."""
