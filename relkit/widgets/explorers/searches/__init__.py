"""How a search finds the design point."""
