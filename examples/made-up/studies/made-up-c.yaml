# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial C
notes: MADE UP, to show the report. It says nothing of the pairing.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: paired
    n: 120
    first: 41%
    second: 48%
