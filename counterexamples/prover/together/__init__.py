"""Many profiles together, as one problem for z3 or as one linear program."""
