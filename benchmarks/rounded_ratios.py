"""Do pools of ratios printed to one decimal cover the truth, and are they warned of if not?"""

import numpy as np
from scipy import stats

from benchmarks.records import datasets_and_problems
from benchmarks.simulate import pooled_coverage, print_table, random_reviews

RATIOS, TRUE_SES = (0.75, 1.05, 1.25, 2), ((0.03, 0.08), (0.08, 0.2), (0.2, 0.5))
STUDIES = 1500


def study(rng, ratio, true_ses, with_interval):
    """Return the error and the SE of the log ratio, and whether its rounding was warned of."""
    se = rng.uniform(*true_ses)
    yi = rng.normal(np.log(ratio), se)
    estimate, *ci = (f"{np.exp(yi + z * se):.1f}" for z in (0, -1.959964, 1.959964))
    fields = {"design": "independent", "effect": {"measure": "rr", "estimate": estimate}}
    if with_interval:
        fields["effect"]["ci"] = ci
    else:
        p = 2 * stats.norm.sf(abs(yi) / se)
        fields["p"] = "<0.001" if p < 0.001 else f"{p:.3f}"
    datasets, problems = datasets_and_problems([[fields]])
    if not datasets:  # The result is refused with an error, so it has no weight.
        return 0, np.inf, True
    (row,) = datasets["rr"]
    is_warned = any(problem.code == "coarse-rounding" for problem in problems)
    return row.yi.value - np.log(ratio), row.sei.value, is_warned


def coverage_and_warnings(rng, errors, seis, is_warned):
    reviews = random_reviews(rng, STUDIES)
    warned = is_warned[reviews].any(axis=1).mean()
    return f"{pooled_coverage(reviews, errors, seis):.0%} ({warned:.0%})"


def main():
    rng, rows = np.random.default_rng(2026), []
    for printed in ("p", "interval"):
        for true_ses in TRUE_SES:
            rows.append([printed, "{} to {}".format(*true_ses)])
            for ratio in RATIOS:
                studies = [study(rng, ratio, true_ses, printed != "p") for _ in range(STUDIES)]
                rows[-1].append(coverage_and_warnings(rng, *np.transpose(studies)))
    print_table(["printed with", "true SEs", *(f"ratio {ratio}" for ratio in RATIOS)], rows)


if __name__ == "__main__":
    main()
