# Exchange the numbers in LEFT and RIGHT.
version: 1
title: Loading and storing
machine: mix
starter: storing.mixal
solution: storing-solution.mixal
limits: { steps: 10000 }
cases:
  - name: 12 and 99
    set: { cells: { LEFT: 12, RIGHT: 99 } }
    expect: { cells: { LEFT: 99, RIGHT: 12 } }
  - name: a negative number
    set: { cells: { LEFT: -5, RIGHT: 300 } }
    expect: { cells: { LEFT: 300, RIGHT: -5 } }
  - name: a large number
    set: { cells: { LEFT: 1000000, RIGHT: 1 } }
    expect: { cells: { LEFT: 1, RIGHT: 1000000 } }
