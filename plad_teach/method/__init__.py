"""The paper, and nothing else. Read it in this order:

1. `problem` and `sets`: minimise f(x) subject to c(x) = 0 and x in X.
2. `lagrangian`: the function L, and how far a point is from stationary.
3. `updates`: the five lines of Algorithm 1.
4. `state`: what they read and write.
5. `algorithm1`: the five lines in a loop.
"""
