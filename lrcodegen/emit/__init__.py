"""From a table and a scanner plan to the text of a module: plans, then renders."""
