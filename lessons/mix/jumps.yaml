# Store in BEST the largest of FIRST, SECOND and THIRD.
version: 1
title: Comparing and jumping
machine: mix
starter: jumps.mixal
solution: jumps-solution.mixal
limits: { steps: 10000 }
cases:
  - name: rising numbers
    set: { cells: { FIRST: 14, SECOND: 31, THIRD: 52 } }
    expect: { cells: { BEST: 52 } }
  - name: the first is largest
    set: { cells: { FIRST: 90, SECOND: 3, THIRD: 40 } }
    expect: { cells: { BEST: 90 } }
  - name: the second is largest
    set: { cells: { FIRST: 5, SECOND: 70, THIRD: 6 } }
    expect: { cells: { BEST: 70 } }
  - name: the third is largest, and the first is next
    set: { cells: { FIRST: 20, SECOND: 10, THIRD: 30 } }
    expect: { cells: { BEST: 30 } }
  - name: all are negative
    set: { cells: { FIRST: -8, SECOND: -2, THIRD: -2 } }
    expect: { cells: { BEST: -2 } }
