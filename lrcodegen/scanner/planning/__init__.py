"""Plans which patterns the generated scanner tries, and in which order."""
