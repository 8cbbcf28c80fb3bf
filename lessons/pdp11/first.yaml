# Copy the bytes from TEXT to COPY, up to and including the first zero.
version: 1
title: Registers that point
machine: pdp11
starter: first.mac
solution: first-solution.mac
limits: { steps: 10000 }
cases:
  - name: a short word
    set: { cells: { TEXT: { text: "CAT\0" }, COPY: { text: "-----" } } }
    expect: { cells: { COPY: { text: "CAT\0-" } } }
  - name: a longer word
    set: { cells: { TEXT: { text: "UNIBUS\0" }, COPY: { text: "--------" } } }
    expect: { cells: { COPY: { text: "UNIBUS\0-" } } }
  - name: no letters at all
    set: { cells: { TEXT: { text: "\0" }, COPY: { text: "--" } } }
    expect: { cells: { COPY: { text: "\0-" } } }
