format: 1
study: Made-up paired
doi: 10.0000/made-up
citation: Made up
year: 2020
cohort: Made-up cohort
notes: Made up
groups: [Treatment, Control]
moderators: {country: Nowhere}
accept: {near: truncated on purpose}
results:
  - outcome: Event
    timepoint: cells
    source: Table 1
    design: paired
    type: binary
    groups: [Treatment, Placebo]
    moderators: {dose: 5}
    notes: Made up
    accept: {reversed-groups: none are}
    table: {both: 22, first_only: 20, second_only: 8, neither: 10}
    discordant: 28
    agreement: 53%
    kappa: 0.07
    correlation: 0.07
  - {outcome: Event, timepoint: test, design: paired, n: 60, first: 70.0%, second: 30/60, p: 0.012, sides: 1, chi2: 5.14, z: 2.27, test: mcnemar-asymptotic}
  - {outcome: Event, timepoint: open, design: paired, n: 60, first: 42 (70.0%), second: 0.50, p: <0.05}
  - {outcome: Event, timepoint: near, design: paired, n: 405, first: 8.8%, second: 5.4%, discordant: 22}
  - outcome: Event
    timepoint: effects
    design: paired
    n: 21
    first: 2
    second: 8
    effect:
      - {measure: rd, estimate: -0.286, ci: [-0.517, -0.026], se: 0.119, level: 95%, method: tango}
      - {measure: nnt, estimate: 3.5}
  - {outcome: Event, design: paired, exclude: the table is illegible}
