# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial B
notes: MADE UP, to show the report. It prints percentages and an exact p.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: paired
    n: 64
    first: 39.1%
    second: 48.4%
    p: 0.210
    test: mcnemar-exact
