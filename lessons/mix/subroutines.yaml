# Write the subroutine FIND. It looks for rA among KEY+1 to KEY+n, where n is in rI1,
# and returns with its position in rI1, or 0 if it is not there. rA stays as it is.
version: 1
title: A subroutine
machine: mix
starter: subroutines.mixal
solution: subroutines-solution.mixal
limits: { steps: 10000 }
call: FIND
cases:
  - name: in the middle
    set: { registers: { rA: 30, rI1: 5 }, cells: { KEY+1: [50, 10, 30, 20, 40] } }
    expect: { registers: { rI1: 3, rA: 30 } }
  - name: in the first place
    set: { registers: { rA: -4, rI1: 3 }, cells: { KEY+1: [-4, 4, 9] } }
    expect: { registers: { rI1: 1, rA: -4 } }
  - name: in the last place
    set: { registers: { rA: 2, rI1: 8 }, cells: { KEY+1: [9, 8, 7, 6, 5, 4, 3, 2] } }
    expect: { registers: { rI1: 8, rA: 2 } }
  - name: not there
    set: { registers: { rA: 15, rI1: 2 }, cells: { KEY+1: [14, 16, 15] } }
    expect: { registers: { rI1: 0, rA: 15 } }
