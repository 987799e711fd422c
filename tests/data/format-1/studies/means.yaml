study: Made-up means
results:
  - {outcome: Score, design: paired, type: continuous, n: 25, first: {mean: 14.0, sd: 4.0}, second: {mean: 12.0, sd: 3.0}, correlation: 0.67, difference: {mean: 2.0, sd: 3.0}}
  - {outcome: Score, timepoint: p, design: paired, type: continuous, n: 60, first: {mean: 30}, second: {mean: 20}, p: 0.020, test: paired-t}
  - {outcome: Score, timepoint: open, design: paired, type: continuous, n: 25, first: {mean: 14.0, sd: 4.0}, second: {mean: 12.0, sd: 3.0}}
