"""The parser, and a driver for each parsing method."""
