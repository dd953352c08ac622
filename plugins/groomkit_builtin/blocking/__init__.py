"""Strict-sense and wide-sense nonblocking on the plain ring."""
