# Give PARTY the day and month of BORN and the year of TODAY. Store the difference of the years in AGE.
version: 1
title: Fields
machine: mix
starter: fields.mixal
solution: fields-solution.mixal
limits: { steps: 10000 }
settings: { byte-size: 64 }
# A date is day * 64^4 + month * 64^3 + year.
cases:
  - name: born on 25 December 1968
    set: { cells: { BORN: 422578096, TODAY: 151783406 } }
    expect: { cells: { PARTY: 422578158, AGE: 62 } }
  - name: born on 1 June 2011
    set: { cells: { BORN: 18352091, TODAY: 506202114 } }
    expect: { cells: { PARTY: 18352130, AGE: 39 } }
