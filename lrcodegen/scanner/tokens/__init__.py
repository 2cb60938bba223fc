"""The tokens and ignored text of one grammar, and how they compete for a text."""
