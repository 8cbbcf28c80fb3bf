# Store in total the sum of the three low bytes of colour.
version: 1
title: Registers inside registers
machine: ia32
starter: first.asm
solution: first-solution.asm
limits: { steps: 10000 }
cases:
  - name: a dark blue
    set: { cells: { colour: 0x102030 } }
    expect: { cells: { total: 96 } }
  - name: white
    set: { cells: { colour: 0xFFFFFF } }
    expect: { cells: { total: 765 } }
  - name: orange
    set: { cells: { colour: 0xFF8000 } }
    expect: { cells: { total: 383 } }
