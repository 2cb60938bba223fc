"""The tree that stands for a pattern, and what can be made of that tree alone."""
