"""Tells people about a grammar: its conflicts, its tables and its parses."""
