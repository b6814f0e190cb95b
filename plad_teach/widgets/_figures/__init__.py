"""The book's figures, named after their subjects, and `explore` for a problem of your own.

Read `kkt` first, which runs no method, and then `chain`, which does. `views` and `shapes` are shared.
"""
