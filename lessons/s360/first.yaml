# Store in PAID the number in HOURS, in which the hours beyond NORMAL count double.
version: 1
title: Bases and the condition code
machine: s360
starter: first.bal
solution: first-solution.bal
limits: { steps: 10000 }
cases:
  - name: overtime
    set: { cells: { HOURS: 46, NORMAL: 40 } }
    expect: { cells: { PAID: 52 } }
  - name: a short week
    set: { cells: { HOURS: 30, NORMAL: 40 } }
    expect: { cells: { PAID: 30 } }
  - name: another contract
    set: { cells: { HOURS: 36, NORMAL: 35 } }
    expect: { cells: { PAID: 37 } }
