"""Generates the parsers that a project lists, by hand or as a step of its build."""
