"""The explorers of lesson 07: loads and codes."""
