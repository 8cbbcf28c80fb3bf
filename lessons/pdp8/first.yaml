# Store in TOTAL the product of PRICE and COUNT. COUNT is at least 1.
version: 1
title: Making do with little
machine: pdp8
starter: first.pal
solution: first-solution.pal
limits: { steps: 10000 }
cases:
  - name: four at five
    set: { cells: { PRICE: 5, COUNT: 4 } }
    expect: { cells: { TOTAL: 0o24 } }
  - name: only one
    set: { cells: { PRICE: 7, COUNT: 1 } }
    expect: { cells: { TOTAL: 7 } }
  - name: many
    set: { cells: { PRICE: 3, COUNT: 0o100 } }
    expect: { cells: { TOTAL: 0o300 } }
