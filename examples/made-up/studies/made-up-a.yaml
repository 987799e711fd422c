# yaml-language-server: $schema=../../../schemas/study.schema.json
study: Made-up trial A
notes: MADE UP, to show the report. It prints its whole table.
groups: [Gel, Placebo]
results:
  - outcome: Pain on day 2
    design: paired
    table: {both: 14, first_only: 5, second_only: 9, neither: 20}
