"""Views. A document becomes an outline of blocks, which text, HTML and LaTeX each render."""
