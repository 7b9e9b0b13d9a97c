"""Margins, standard space and correlation."""
