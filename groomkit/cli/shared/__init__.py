"""What the commands share: options, notes, progress bars and output."""
