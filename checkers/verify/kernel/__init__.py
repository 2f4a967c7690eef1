"""What a verdict's truth rests on: markets, the axioms' records, prices and refutations."""
