study: Made-up overlapping
results:
  - outcome: Event
    design: overlapping
    method: inverse-variance
    paired: {n: 220, first: 62, second: 88, discordant: 70}
    unpaired: {first: 12/44, second: 17/41}
  - {outcome: Event, timepoint: thomson, design: overlapping, method: thomson, paired: {n: 220, first: 62, second: 88, discordant: 70}, unpaired: {first: 12/44}}
  - {outcome: Event, timepoint: totals, design: overlapping, n: [264, 261], overlap: 220, first: 74, second: 105, correlation: 0.31}
  - outcome: Score
    design: overlapping
    type: continuous
    paired: {n: 25, difference: {mean: 2.0, ci: [0.1, 3.9]}}
    unpaired: {n: [18, 18], first: {mean: 14.0, sd: 6.0}, second: {mean: 11.0, sd: 6.0}}
