"""A run of claims, as a web page, in Markdown, in LaTeX and for the terminal."""
