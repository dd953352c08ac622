"""Running one strategy on one problem in a process of its own, so that it can be stopped."""
