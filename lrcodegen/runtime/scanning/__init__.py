"""The scanner, which finds the next token given what can come."""
