"""Making sense of rows of cells, whether they come from text or from a workbook.

`reader` is the way in. Each kind of table has a package, and what they share is here at the top.
"""
