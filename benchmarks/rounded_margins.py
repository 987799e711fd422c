"""Do pools of large studies cover the truth when each prints only whole percentages and a p?

There the rounding leaves the difference between the margins open, and with it the SE.
"""

import numpy as np
from scipy import stats

from benchmarks.records import datasets_of
from benchmarks.simulate import (
    P_FORMS,
    VARIANTS,
    Paper,
    cell_chances,
    pooled_coverage,
    print_table,
    random_reviews,
)

SIZES, DIFFERENCES, CORRELATIONS = (300, 1000, 3000, 30_000), (0, 0.01, 0.03), (0.1, 0.6)
STUDIES = 300
RARE_EVENTS = ((1000, 0.02), (3000, 0.01), (5000, 0.03))
"""The number of pairs or of people a group, and the second side's risk."""
RISK_RATIO = 0.7


def study(rng, n, difference, correlation):
    """Return the error and the SE of the risk difference, and the SE of the true table."""
    second = rng.uniform(0.2, 0.6)
    chances = cell_chances(second + difference, second, correlation)
    _, b, c, _ = table = tuple(map(int, rng.multinomial(n, chances)))
    variant, p_form = str(rng.choice(VARIANTS)), str(rng.choice(P_FORMS[:3]))
    paper = Paper(table, variant, bool(rng.integers(2)), "whole percent", p_form)
    (row,) = datasets_of([[{"design": "paired", **paper.fields}]])["rd"]
    return row.yi.value - difference, row.sei.value, np.sqrt(b + c - (b - c) ** 2 / n) / n


def rare_study(rng, n, risk, is_paired):
    """Return the error and the SE of the log risk ratio."""
    second = risk * rng.uniform(0.7, 1.3)
    chances = cell_chances(second * RISK_RATIO, second, 0.2 * is_paired)
    a, b, c, d = table = tuple(map(int, rng.multinomial(n, chances)))
    fields = {
        "design": "paired",
        **Paper(table, VARIANTS[0], False, "whole percent", P_FORMS[0]).fields,
    }
    if not is_paired:
        p = stats.chi2_contingency([[a + b, c + d], [a + c, b + d]], correction=False).pvalue
        fields |= {"design": "independent", "n": [n, n], "p": f"{p:.3f}", "test": "chi-square"}
    (row,) = datasets_of([[fields]])["rr"]
    return row.yi.value - np.log(RISK_RATIO), row.sei.value


def of_rare_events(rng):
    rows = []
    for n, risk in RARE_EVENTS:
        rows.append([f"{n:,}", f"{risk:.0%}"])
        for is_paired in (True, False):
            studies = [rare_study(rng, n, risk, is_paired) for _ in range(STUDIES)]
            reviews = random_reviews(rng, STUDIES)
            rows[-1].append(f"{pooled_coverage(reviews, *np.transpose(studies)):.0%}")
    print_table(["pairs, or people a group", "risk", "paired", "independent"], rows)


def of_common_events(rng):
    rows = []
    for n in SIZES:
        for correlation in CORRELATIONS:
            coverages, ratios = [], []
            for difference in DIFFERENCES:
                studies = [study(rng, n, difference, correlation) for _ in range(STUDIES)]
                errors, seis, true_seis = np.transpose(studies)
                reviews = random_reviews(rng, STUDIES)
                coverages.append(f"{pooled_coverage(reviews, errors, seis):.0%}")
                ratios += list(seis / true_seis)
            rows.append(
                [
                    f"{n:,}",
                    correlation,
                    *coverages,
                    f"{min(ratios):.2f}",
                    f"{np.median(ratios):.2f}",
                ]
            )
    differences = (f"`rd` of {difference}" for difference in DIFFERENCES)
    print_table(["pairs", "correlation", *differences, "least SE", "median SE"], rows)


def main():
    of_common_events(np.random.default_rng(2026))
    of_rare_events(np.random.default_rng(2026))


if __name__ == "__main__":
    main()
