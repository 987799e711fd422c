# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial F
notes: MADE UP, to show the report. It compares two separate groups.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: independent
    first: 19/45
    second: 20/44
