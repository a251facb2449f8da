"""Shortest paths and distances."""
