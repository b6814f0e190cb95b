"""Turns our Python into JavaScript, by running it on numbers that write down what is done to them.

`symbols` has those numbers, `tape` follows a function down each branch, and `program` records a figure.
"""
