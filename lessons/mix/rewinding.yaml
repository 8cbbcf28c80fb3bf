# Add BONUS to the five marks, and store their mean in MEAN. COUNT must stay as it is.
version: 1
title: Finding a bug backward
machine: mix
starter: rewinding.mixal
solution: rewinding-solution.mixal
limits: { steps: 10000 }
cases:
  - name: the marks in the lesson
    set: { cells: { BONUS: 3, MARK+1: [6, 8, 5, 9, 7] } }
    expect: { cells: { MEAN: 10, COUNT: 5, MARK: 0, MARK+1: [9, 11, 8, 12, 10] } }
  - name: a larger bonus
    set: { cells: { BONUS: 10, MARK+1: [40, 55, 70, 35, 50] } }
    expect: { cells: { MEAN: 60, COUNT: 5, MARK: 0, MARK+1: [50, 65, 80, 45, 60] } }
