"""Turns our Python into JavaScript, by running it on numbers that write down what is done to them.

Read `program` first: it records each function of a figure, for the loop in `drive.js`. `tape` takes one
function down each of its branches, `symbols` has the numbers, and `operations` the JavaScript for each thing
that NumPy does to them. What the page would compute differently is refused as `Unrecordable`.

A recording changes nothing that another thread can see. Autograd is told of symbols once, on import.
"""
