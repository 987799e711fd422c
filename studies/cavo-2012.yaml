# yaml-language-server: $schema=../schemas/study.schema.json
study: Cavo 2012
year: 2012
citation: >-
  Cavo et al. 2012, as tabulated in Fagerland MW, Lydersen S, Laake P. Statistical Analysis of
  Contingency Tables. CRC Press 2017, chapter 8.
notes: >-
  Gives less than its source, to show reconstruction: the book prints the whole table, 59, 6, 16,
  80. The interval is the book's.
groups: [Before consolidation, After consolidation]
results:
  - outcome: Complete response
    source: Fagerland et al., Tables 8.3 and 8.11
    design: paired
    n: 161
    first: 40%
    second: 47%
    effect: {measure: rd, estimate: -0.0621, ci: [-0.119, -0.005], method: newcombe}
