"""Streams, which run a parser on a window of text that is still arriving."""
