# Write a subroutine GCD that leaves in rA the greatest common divisor of the
# cells U and V, which hold positive numbers. It may change U, V and rX.
#
#   mixlab test spec.yaml right.mixal wrong.mixal
version: 1
title: Greatest common divisor
machine: mix
program: right.mixal
call: GCD
byte-sizes: [64, 100]
budget: { u: 2000 }
cases:
  - name: a common factor
    set: { cells: { U: 544, V: 119 } }
    expect: { registers: { rA: 17 } }
  - name: the smaller number first
    set: { cells: { U: 119, V: 544 } }
    expect: { registers: { rA: 17 } }
  - name: equal numbers
    set: { cells: { U: 36, V: 36 } }
    expect: { registers: { rA: 36 } }
  - name: neighbouring Fibonacci numbers
    set: { cells: { U: 832040, V: 514229 } }
    expect: { registers: { rA: 1 } }
  - name: far apart, within the budget
    points: 2
    set: { cells: { U: 1000000, V: 6 } }
    expect: { registers: { rA: 2 } }
