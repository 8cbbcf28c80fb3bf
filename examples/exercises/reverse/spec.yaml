# Write a subroutine Reverse that turns round the $0 octabytes from Table on,
# in place. Table has room for ten.
#
#   mixlab test spec.yaml right.mms wrong.mms
version: 1
title: Reverse a table
machine: mmix
program: right.mms
call: Reverse
limits: { steps: 1000 }
cases:
  - name: one number
    set:
      registers: { $0: 1 }
      cells: { Table: [7, 99] }
    expect:
      cells: { Table: [7, 99] }
  - name: an odd count
    set:
      registers: { $0: 5 }
      cells: { Table: [1, -2, 3, -4, 5] }
    expect:
      cells: { Table: [5, -4, 3, -2, 1] }
  - name: an even count
    set:
      registers: { $0: 4 }
      cells: { Table: [10, 20, 30, 40] }
    expect:
      cells: { Table: [40, 30, 20, 10] }
    budget: { mems: 8 }
