"""Reversible contraction of nodes (thesis, section 2.3.2)."""
