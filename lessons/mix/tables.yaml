# Store in RESULT how many of the cells TEMP+1 to TEMP+N are negative.
version: 1
title: Tables
machine: mix
starter: tables.mixal
solution: tables-solution.mixal
limits: { steps: 10000 }
cases:
  - name: a cold week
    set: { cells: { N: 7, TEMP+1: [4, -1, -6, -9, 2, -3, 1] } }
    expect: { cells: { RESULT: 4 } }
  - name: zero is no frost
    set: { cells: { N: 4, TEMP+1: [0, 3, 0, 8] } }
    expect: { cells: { RESULT: 0 } }
  - name: frost at both ends
    set: { cells: { N: 9, TEMP+1: [-1, 2, 2, 5, 6, 4, 3, 1, -2] } }
    expect: { cells: { RESULT: 2 } }
  - name: a single night
    set: { cells: { N: 1, TEMP+1: [-12] } }
    expect: { cells: { RESULT: 1 } }
