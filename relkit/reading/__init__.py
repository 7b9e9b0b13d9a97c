"""What people type or save: formulas, and tables of variables."""
