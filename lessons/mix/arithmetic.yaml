# Divide the minutes of the journey by SONG. Store the quotient in PLAYS, and the remainder in SPARE.
version: 1
title: Arithmetic
machine: mix
starter: arithmetic.mixal
solution: arithmetic-solution.mixal
limits: { steps: 10000 }
cases:
  - name: a long journey
    set: { cells: { HOURS: 2, MINS: 35, SONG: 4 } }
    expect: { cells: { PLAYS: 38, SPARE: 3 } }
  - name: nothing left over
    set: { cells: { HOURS: 1, MINS: 0, SONG: 12 } }
    expect: { cells: { PLAYS: 5, SPARE: 0 } }
  - name: too short for the song
    set: { cells: { HOURS: 0, MINS: 7, SONG: 10 } }
    expect: { cells: { PLAYS: 0, SPARE: 7 } }
