# Make FIND search 100 keys in at most 420u. It looks for rA among KEY+1 to KEY+n, where n is
# in rI1, and returns with its position in rI1, or 0 if it is not there. It may change the cell KEY.
version: 1
title: Counting the time
machine: mix
starter: time.mixal
solution: time-solution.mixal
limits: { steps: 10000 }
call: FIND
budget: { u: 420 }
cases:
  - name: in the middle
    set: { registers: { rA: 30, rI1: 5 }, cells: { KEY+1: [50, 10, 30, 20, 40] } }
    expect: { registers: { rI1: 3, rA: 30 } }
  - name: in the last place
    set: { registers: { rA: 2, rI1: 8 }, cells: { KEY+1: [9, 8, 7, 6, 5, 4, 3, 2] } }
    expect: { registers: { rI1: 8, rA: 2 } }
  - name: not there
    set: { registers: { rA: 15, rI1: 2 }, cells: { KEY+1: [14, 16, 15] } }
    expect: { registers: { rI1: 0, rA: 15 } }
  - name: not among 100 keys
    set: { registers: { rA: 999, rI1: 100 } }
    expect: { registers: { rI1: 0, rA: 999 } }
  - name: the first of 100 keys
    set: { registers: { rA: 777, rI1: 100 }, cells: { KEY+1: 777 } }
    expect: { registers: { rI1: 1, rA: 777 } }
