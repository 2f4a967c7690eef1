"""Ledgers, which tie claims to documents. No verdict or proof rests on this folder."""
