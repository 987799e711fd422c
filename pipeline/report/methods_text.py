"""A methods paragraph for the manuscript, from what this run really used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from extract.estimates import Status
from extract.findings import listing
from pipeline import __version__
from pipeline.analysis import Analysis
from pipeline.estimate import Row
from pipeline.wording import counted

_HIRJI = (
    "Hirji KF, Fagerland MW. Calculating unreported confidence intervals for paired data. "
    "BMC Medical Research Methodology 2011;11:66."
)
_CHAPTER = "Fagerland MW, Lydersen S, Laake P. Statistical Analysis of Contingency Tables. CRC Press; 2017. Chapter 8."
_BLAND = "Bland JM, Butland BK. Comparing proportions in overlapping samples. Unpublished; St George's Hospital Medical School."
_THOMSON = (
    "Thomson PC. A hybrid paired and unpaired analysis for the comparison of proportions. "
    "Statistics in Medicine 1995;14:1463-1470."
)
_BECKER = "Becker MP, Balagtas CC. Marginal modeling of binary cross-over data. Biometrics 1993;49:997-1009."
_METAFOR = (
    "Viechtbauer W. Conducting meta-analyses in R with the metafor package. "
    "Journal of Statistical Software 2010;36(3):1-48."
)


def methods_paragraph(analysis: Analysis) -> tuple[str, list[str]]:
    """The paragraph, and the references that its numbers point to."""
    rows = [row for row in analysis.rows if row.estimate.yi]
    references: list[str] = []

    def cite(*sources: str) -> str:
        references.extend(source for source in sources if source not in references)
        return f"[{', '.join(str(references.index(source) + 1) for source in sources)}]"

    def results(condition: Callable[[Row], object]) -> str:
        count = len({row.result for row in rows if condition(row)})
        return counted(count, "result") if count else ""

    studies = counted(len({row.result.study.study for row in rows}), "study", "studies")
    sentences = [
        f"Effects and standard errors for {results(bool) or 'no results'} from {studies} were computed with Fourfold "
        f"{__version__}, taking each printed number as the range of values that round to it."
    ]
    rebuilt = {
        row.result: row.estimate
        for row in reversed(rows)
        if row.estimate.table and row.estimate.status is not Status.REPORTED
    }
    if rebuilt:
        outcomes = Counter("one table" if e.tables == 1 else "several" for e in rebuilt.values())
        fitted = listing(f"{what} fitted for {count}" for what, count in sorted(outcomes.items()))
        sentences.append(
            f"For {counted(len(rebuilt), 'paired binary result')} whose table was not printed, we searched for every "
            f"table consistent with the reported values {cite(_HIRJI, _CHAPTER)}; {fitted}."
        )
    if results(lambda row: row.estimate.table and row.estimate.status is Status.BOUNDED):
        sentences.append(
            "Where several fitted, we took the most central margins and the most discordant pairs "
            "compatible with a non-negative correlation."
        )
    if results(lambda row: "middle table" in row.estimate.method):
        sentences.append(
            "A conditional odds ratio that those tables left in doubt was taken from the middle one."
        )
    if results(lambda row: row.estimate.table and row.estimate.measure == "or"):
        sentences.append(
            f"Odds ratios of paired data are marginal, with the variance of Becker and Balagtas {cite(_BECKER)}."
        )
    if some := results(
        lambda row: row.estimate.sd_difference and row.estimate.status is Status.DERIVED
    ):
        sentences.append(
            f"For {some} with paired means, the standard error was derived from a reported interval, statistic or p-value {cite(_HIRJI)}."
        )
    if some := results(
        lambda row: (
            row.estimate.status is Status.BOUNDED and row.estimate.method.startswith("means")
        )
    ):
        sentences.append(
            f"For {some} with means whose precision was reported only as a bound, or whose pairing was not reported, we used the cautious standard error."
        )
    if results(
        lambda row: row.estimate.measure == "smd" and row.estimate.method.startswith("means")
    ):
        sentences.append(
            f"Standardised mean differences are Hedges's g over the pooled between-person SD, as in metafor {cite(_METAFOR)}."
        )
    if some := results(lambda row: row.estimate.method.startswith("inverse-variance")):
        sentences.append(
            f"For {some} from overlapping samples, the paired and unpaired parts were combined by inverse variance {cite(_BLAND)}."
        )
    if some := results(lambda row: row.estimate.method.startswith("thomson")):
        sentences.append(
            f"For {some} from overlapping samples, we used Thomson's variance {cite(_THOMSON)}."
        )
    if some := results(lambda row: row.estimate.method.startswith("published")):
        sentences.append(f"For {some} we used the published effect.")
    if some := results(lambda row: row.estimate.status is Status.IMPUTED):
        assumed = analysis.settings.assume_correlation
        how = (
            "the Fisher-z mean of the outcome's known correlations"
            if assumed == "borrow"
            else f"a correlation of {assumed}"
        )
        sentences.append(
            f"For {some} whose pairing was left open, we assumed {how}, as far as the reported values allowed."
        )
    if some := results(lambda row: row.estimate.status is Status.NEAR):
        sentences.append(
            f"For {some}, the reported values were consistent only after allowing one more unit in their last digits."
        )
    if some := results(lambda row: "undetermined" in row.estimate.flags):
        sentences.append(
            f"For {some}, the consistent tables disagreed about an estimate by more than its standard error, and a twelfth of the squared range was added to its variance."
        )
    if some := results(lambda row: "zero-corrected" in row.estimate.flags):
        sentences.append(
            f"For {some}, 0.5 was added to each cell, only for measures that were otherwise undefined."
        )
    if any(problem.code == "subgroups-combined" for problem in analysis.problems):
        sentences.append("Disjoint subgroups of a study were combined by inverse variance.")
    return " ".join(sentences), references
