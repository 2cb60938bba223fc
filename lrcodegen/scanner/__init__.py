"""From the patterns and literals of a `Grammar` to a plan for its scanner."""
