# yaml-language-server: $schema=../schemas/study.schema.json
study: Hawkins 1993
year: 1993
citation: Hawkins 1993, as tabulated in Gygax's lecture slides on comparing proportions.
notes: >-
  An experiment in mice. Gives less than its source, to show reconstruction: the slides print the
  counts, 26 and 12.
groups: [Castrated, Control]
results:
  - outcome: Diabetes in male mice
    source: Slides, section 3
    design: independent
    n: [50, 50]
    first: 0.52
    second: 0.24
    chi2: 7.17
    test: yates
