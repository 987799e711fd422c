study: Made-up independent
results:
  - {outcome: Event, subgroup: Men, design: independent, first: 26/50, second: 12/50, chi2: 7.17, test: yates}
  - {outcome: Event, subgroup: Women, design: independent, n: [250, 240], first: 41%, second: 30%}
  - {outcome: Rate, design: independent, type: rate, first: {events: 18, time: 250}, second: {events: 8, time: 236}}
  - {outcome: Rate, timepoint: hazard, design: independent, effect: {measure: hr, estimate: 0.70}, p: 0.018}
  - {outcome: Score, design: independent, type: continuous, n: [20, 30], first: {mean: 14.2, se: 0.90}, second: {mean: 12.1, ci: [11.0, 13.2], level: 95}}
  - {outcome: Score, timepoint: t, design: independent, type: continuous, n: [20, 30], first: {mean: 14.2}, second: {mean: 12.1}, t: 2.15, test: t}
