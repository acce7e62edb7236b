"""Eigenproblems of the whole vessel.

`mesh`, `ties`, `bands`, `points`, `brackets`, `loose`, `eigen`, `separate`, `coupled` and `shapes` serve any mode.
`forms` and `prestress` give the geometric stiffness. `survey`, `stability`, `doubts` and `buckling` are the buckling
analysis.
"""
