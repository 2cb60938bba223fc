"""What a parse gives its caller: errors, positions, tokens, nodes and trees."""
