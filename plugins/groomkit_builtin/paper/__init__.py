"""The methods of Berry and Modiano's paper, in their corrected forms."""

from groomkit_builtin.paper.maximal import maximal_matrices, maximal_matrix

__all__ = ["maximal_matrices", "maximal_matrix"]
