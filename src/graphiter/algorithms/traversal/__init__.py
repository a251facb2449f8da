"""Searches that visit nodes in some order, and what needs no more than such an order."""
