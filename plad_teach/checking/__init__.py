"""Refusing a problem that cannot be trusted, before any run.

`inputs` tries X, f and c at the start. `derivatives` and `comparisons` find what autograd gets wrong in
silence, and `pitfalls` turns its errors into a cause and a fix.
"""
