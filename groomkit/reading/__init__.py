"""From traffic files to a `Series` of circuits."""
