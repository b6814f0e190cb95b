"""Refusing a problem that cannot be trusted, before any run.

Read `inputs` first: it tries X, f and c at the start, in one trace from `_tracing`. `derivatives`,
`comparisons` and `_broadcasting` find what goes wrong in silence. `pitfalls` turns an error into a cause and
a fix, with `_calls` to find the call that failed and `_arguments` for a function that wants more than x.
"""
