# Store in result the smaller of x and y.
version: 1
title: A whole computer in 32 bytes
machine: nar1
starter: first.nar1
solution: first-solution.nar1
limits: { steps: 10000 }
cases:
  - name: x is smaller
    set: { cells: { x: 17, y: 42 } }
    expect: { cells: { result: 17 } }
  - name: y is smaller
    set: { cells: { x: 100, y: 3 } }
    expect: { cells: { result: 3 } }
  - name: they are equal
    set: { cells: { x: 9, y: 9 } }
    expect: { cells: { result: 9 } }
