"""Finds a blocking coalition, or proves with prices that there is none."""
