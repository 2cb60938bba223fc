"""Errors and warnings about the tokens of a grammar."""
