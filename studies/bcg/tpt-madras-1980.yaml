# yaml-language-server: $schema=../../schemas/study.schema.json
study: TPT Madras 1980
year: 1980
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 13, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 8
    design: independent
    first: 505/88391
    second: 499/88391
