"""Making sense of rows of cells, whether they come from text or from a workbook."""
