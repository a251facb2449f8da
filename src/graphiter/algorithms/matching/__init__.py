"""Maximum matchings, in bipartite and in general graphs."""
