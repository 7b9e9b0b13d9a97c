"""Several margins at once."""
