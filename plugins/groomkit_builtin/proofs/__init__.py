"""The Python side of the exact checks. These modules load the kernels, so import them late."""
