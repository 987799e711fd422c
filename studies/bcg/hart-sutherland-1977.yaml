# yaml-language-server: $schema=../../schemas/study.schema.json
study: Hart & Sutherland 1977
year: 1977
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 52, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 4
    design: independent
    first: 62/13598
    second: 248/12867
