"""From what a paper printed to its effects, one module a kind of result."""
