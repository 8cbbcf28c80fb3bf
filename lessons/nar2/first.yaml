# Store in cost the price number "which" times count, and 5 more if that is less than 100.
version: 1
title: Ways to name an operand
machine: nar2
starter: first.nar2
solution: first-solution.nar2
limits: { steps: 10000 }
cases:
  - name: a large order
    set: { cells: { which: 2, count: 3 } }
    expect: { cells: { cost: 180 } }
  - name: a small order
    set: { cells: { which: 3, count: 2 } }
    expect: { cells: { cost: 35 } }
  - name: exactly 100
    set: { cells: { which: 1, count: 4 } }
    expect: { cells: { cost: 100 } }
