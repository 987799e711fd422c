# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial D
notes: MADE UP, to show the report. It says only that the difference was not significant.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: paired
    n: 75
    first: 28
    second: 33
    p: NS
