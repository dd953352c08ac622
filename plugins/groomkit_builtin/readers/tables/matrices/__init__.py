"""Traffic as a grid, as bare numbers, or with a column for each pair."""
