"""Listed matrices: the traffic classes, their checker, their search and their bounds."""
