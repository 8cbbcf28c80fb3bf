# Store in DIFF the distance between OLD and NEW.
version: 1
title: Skipping, and two steps in one
machine: hp2100
starter: first.asmb
solution: first-solution.asmb
limits: { steps: 10000 }
cases:
  - name: a fall
    set: { cells: { OLD: 7, NEW: 4 } }
    expect: { cells: { DIFF: 3 } }
  - name: a rise
    set: { cells: { OLD: 1, NEW: 6 } }
    expect: { cells: { DIFF: 5 } }
  - name: through zero
    set: { cells: { OLD: 2, NEW: -5 } }
    expect: { cells: { DIFF: 7 } }
