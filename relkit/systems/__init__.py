"""Structures that fail when any, all or some set of their parts do."""
