"""Price lists and quotations."""
