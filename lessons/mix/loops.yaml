# Store 2 to the power N in RESULT. N may be zero.
version: 1
title: Loops and index registers
machine: mix
starter: loops.mixal
solution: loops-solution.mixal
limits: { steps: 10000 }
cases:
  - name: four folds
    set: { cells: { N: 4 } }
    expect: { cells: { RESULT: 16 } }
  - name: one fold
    set: { cells: { N: 1 } }
    expect: { cells: { RESULT: 2 } }
  - name: twenty folds
    set: { cells: { N: 20 } }
    expect: { cells: { RESULT: 1048576 } }
  - name: no folds
    set: { cells: { N: 0 } }
    expect: { cells: { RESULT: 1 } }
