# Store in the two bytes of SUM the sum of FIRST and SECOND, without DAD.
version: 1
title: A byte at a time
machine: i8080
starter: first.a80
solution: first-solution.a80
limits: { steps: 10000 }
forbid: DAD
cases:
  - name: no carry
    set: { cells: { FIRST: [0x03, 0x12], SECOND: [0x04, 0x21] } }
    expect: { cells: { SUM: [0x07, 0x33] } }
  - name: a carry
    set: { cells: { FIRST: [0xC8, 0x01], SECOND: [0x64, 0x02] } }
    expect: { cells: { SUM: [0x2C, 0x04] } }
