"""The explorers of lesson 08: data and decisions."""
