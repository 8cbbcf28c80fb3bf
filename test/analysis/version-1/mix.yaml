# With mmix.yaml, this uses every key of version 1. Teachers keep such files for years: never change these two.
version: 1
title: Scale a table
machine: mix
settings: { model: knuth }
program: scale.mixal
link: [times.mixal]
limits: { steps: 1e3, memory: 1, output: 1_000, seconds: 30 }
points: 2
call: SCALE
define: { FACTOR: 3 }
budget: { u: 100 }
byte-sizes: [64, 100]
cases:
  - &first
    name: by the defaults
    set: { registers: { rI1: 2 }, cells: { TABLE: [4, -5] } }
    expect: { registers: { rI1: -0, OV: 0 }, cells: { TABLE: 12, TABLE+1: -15 } }
  - <<: *first
    name: by its own
    points: 0.5
    define: { FACTOR: 10 }
    budget: { instructions: 24 }
    byte-sizes: 81
    expect: { cells: { TABLE: [40, -50] } }
  - call: ECHO
    input: |
      A CARD
    expect:
      output: |
        A CARD
