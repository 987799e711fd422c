# yaml-language-server: $schema=../../schemas/study.schema.json
study: Coetzee & Berjak 1968
year: 1968
citation: >-
  As tabulated by Colditz et al., JAMA 1994, 271:698-702 (doi 10.1001/jama.1994.03510330076038).
  Counts from dat.bcg in the R package metadat.
groups: [BCG vaccine, No vaccine]
moderators: {latitude: 27, allocation: random}
results:
  - outcome: Tuberculosis
    source: dat.bcg, trial 9
    design: independent
    first: 29/7499
    second: 45/7277
