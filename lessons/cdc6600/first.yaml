# Store in NEW the sum of OLD and NEW, and in OLD what NEW was.
version: 1
title: No load and no store
machine: cdc6600
starter: first.compass
solution: first-solution.compass
limits: { steps: 10000 }
cases:
  - name: 3 and 5
    set: { cells: { OLD: 3, NEW: 5 } }
    expect: { cells: { OLD: 5, NEW: 0o10 } }
  - name: 1 and 2
    set: { cells: { OLD: 1, NEW: 2 } }
    expect: { cells: { OLD: 2, NEW: 3 } }
