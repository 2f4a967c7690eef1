"""Readers of the documents that are about all mechanisms: their domains, lemmas and tables."""
