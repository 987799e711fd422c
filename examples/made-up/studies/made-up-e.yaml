# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial E
notes: MADE UP, to show the report. It prints a p-value of one digit, from an unnamed variant.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: paired
    n: 52
    first: 21/52
    second: 25/52
    p: 0.3
    test: mcnemar
