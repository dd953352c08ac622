"""What each kind of plugin provides. Base classes, so that a contract can grow by defaults."""
