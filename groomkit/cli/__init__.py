"""The command line. Each command is one module with a `command`."""
