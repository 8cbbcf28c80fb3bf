# Type a line for each number from N down to 1, and then the line LIFT OFF.
version: 1
title: Output
machine: mix
starter: output.mixal
solution: output-solution.mixal
limits: { steps: 10000 }
cases:
  - name: from 3
    set: { cells: { N: 3 } }
    expect:
      output: |
        T MINUS   00003
        T MINUS   00002
        T MINUS   00001
        LIFT OFF
  - name: from 1
    set: { cells: { N: 1 } }
    expect:
      output: |
        T MINUS   00001
        LIFT OFF
  - name: from 5
    set: { cells: { N: 5 } }
    expect:
      output: |
        T MINUS   00005
        T MINUS   00004
        T MINUS   00003
        T MINUS   00002
        T MINUS   00001
        LIFT OFF
