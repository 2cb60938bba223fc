"""From the text of a grammar file to a checked `Grammar`. Knows no other stage."""
