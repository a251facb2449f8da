"""Orders of the nodes of acyclic graphs."""
