"""Plans, which say how a table of preferences is read, and the one reader that carries them out."""
