"""Finite automata of patterns, and what they tell about how a pattern matches."""
