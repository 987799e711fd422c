format: 1
title: Made-up records that use every field of format 1
measures: [rd, rr, or, conditional-or, irr, hr, md, smd, rom]
outcomes: [Event, Score, Rate]
confidence: 90%
assume_correlation: 0.4
accept: {undetermined: expected of vague reports}
