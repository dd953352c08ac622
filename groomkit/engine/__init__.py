"""What runs plugins on one problem: selection, verdicts, bounds, and the best design so far."""
