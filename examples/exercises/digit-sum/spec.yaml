# Write a Linux program that reads one line of at most 80 characters, and prints
# the sum of the digits in it. Other characters do not count. It exits with 0.
#
#   mixlab test spec.yaml right.asm wrong.asm
version: 1
title: Sum of digits
machine: ia32
program: right.asm
cases:
  - name: one digit
    input: "7\n"
    expect: { output: "7", status: 0 }
  - name: a sum above nine
    input: "98765\n"
    expect: { output: "35", status: 0 }
  - name: letters among the digits
    input: "R2 D2\n"
    expect: { output: "4", status: 0 }
  - name: no input
    expect: { output: "0", status: 0 }
