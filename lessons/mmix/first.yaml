# Store in Total the smaller of Limit and the product of Price and Count.
version: 1
title: Many registers, few jumps
machine: mmix
starter: first.mms
solution: first-solution.mms
limits: { steps: 10000 }
cases:
  - name: over the limit
    set: { cells: { Price: 30, Count: 4, Limit: 100 } }
    expect: { cells: { Total: 100 } }
  - name: under the limit
    set: { cells: { Price: 25, Count: 3, Limit: 100 } }
    expect: { cells: { Total: 75 } }
  - name: another limit
    set: { cells: { Price: 900, Count: 7, Limit: 5000 } }
    expect: { cells: { Total: 5000 } }
