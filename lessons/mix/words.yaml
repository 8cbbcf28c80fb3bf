# Halt with AGE + 10 in rA, and AGE - 3 in rX.
version: 1
title: Words and registers
machine: mix
starter: words.mixal
solution: words-solution.mixal
limits: { steps: 10000 }
cases:
  - name: a student
    set: { cells: { AGE: 19 } }
    expect: { registers: { rA: 29, rX: 16 } }
  - name: a pensioner
    set: { cells: { AGE: 67 } }
    expect: { registers: { rA: 77, rX: 64 } }
  - name: a small child
    set: { cells: { AGE: 2 } }
    expect: { registers: { rA: 12, rX: -1 } }
