# Store (X - Y) * (Z + 2) in RESULT.
version: 1
title: Arithmetic on a stack
machine: b5500
starter: first.b5500
solution: first-solution.b5500
limits: { steps: 10000 }
cases:
  - name: small numbers
    set: { cells: { X: 5, Y: 2, Z: 3 } }
    expect: { cells: { RESULT: 0o17 } }
  - name: a negative result
    set: { cells: { X: 4, Y: 6, Z: 1 } }
    expect: { cells: { RESULT: -6 } }
  - name: a factor of one
    set: { cells: { X: 7, Y: 6, Z: 5 } }
    expect: { cells: { RESULT: 7 } }
