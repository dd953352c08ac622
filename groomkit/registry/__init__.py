"""Finding plugins, keeping them apart, and looking them up."""
