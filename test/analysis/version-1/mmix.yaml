# With mix.yaml, this uses every key of version 1. Teachers keep such files for years: never change these two.
version: 1
machine: mmix
program: first.mms
cases:
  - arguments: [one, two]
    set:
      cells:
        Text: { text: abc }
    expect:
      status: 3
      output: obc
      cells:
        Text: { size: 2, values: ["#6f62", 0x6300] }
