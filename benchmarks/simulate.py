"""Made-up studies with a known truth, printed as papers print them."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

VARIANTS = ("mcnemar-asymptotic", "mcnemar-corrected", "mcnemar-exact", "mcnemar-midp")
MARGIN_FORMS = ("counts", "one decimal", "whole percent")
P_FORMS = ("three decimals", "two decimals", "threshold", "none")


def cell_chances(first, second, correlation):
    both = first * second + correlation * np.sqrt(first * (1 - first) * second * (1 - second))
    return np.array([both, first - both, second - both, 1 - first - second + both])


def mcnemar_p(variant, b, c):
    """From SciPy's distributions, so that the papers owe nothing to the code under study."""
    if b + c == 0:
        return 1.0
    if variant in VARIANTS[:2]:
        gap = max(abs(b - c) - (variant == "mcnemar-corrected"), 0)
        return stats.chi2.sf(gap**2 / (b + c), 1)
    exact, point = (
        min(1, 2 * stats.binom.cdf(min(b, c), b + c, 0.5)),
        stats.binom.pmf(b, b + c, 0.5),
    )
    return exact if variant == "mcnemar-exact" else exact - (point / 2 if b == c else point)


@dataclass(frozen=True)
class Paper:
    table: tuple[int, int, int, int]
    variant: str
    is_named: bool
    margin_form: str
    p_form: str

    @property
    def fields(self):
        a, b, c, _ = self.table
        n, p = sum(self.table), mcnemar_p(self.variant, b, c)
        fields = {"n": str(n)}
        for side, events in (("first", a + b), ("second", a + c)):
            forms = (str(events), f"{events / n:.1%}", f"{events / n:.0%}")
            fields[side] = forms[MARGIN_FORMS.index(self.margin_form)]
        if self.p_form != "none":
            forms = (
                "<0.001" if p < 0.001 else f"{p:.3f}",
                "<0.01" if p < 0.01 else f"{p:.2f}",
                "<0.05" if p < 0.05 else "NS",
            )
            fields["p"] = forms[P_FORMS.index(self.p_form)]
            fields["test"] = self.variant if self.is_named else "mcnemar"
        return fields


def random_paper(rng, n, chances, p_forms=P_FORMS):
    table = tuple(map(int, rng.multinomial(n, chances)))
    variant, margins, p = (str(rng.choice(forms)) for forms in (VARIANTS, MARGIN_FORMS, p_forms))
    return Paper(table, variant, bool(rng.integers(2)), margins, p)


def random_reviews(rng, studies):
    """Draw 4,000 reviews of 10 studies each, as places among so many simulated studies."""
    return rng.integers(studies, size=(4000, 10))


def pooled_coverage(reviews, errors, seis):
    """Return how often a review's inverse-variance 95% interval covers the truth."""
    weights = seis[reviews] ** -2
    reach = 1.959964 * np.sqrt(weights.sum(axis=1))
    return np.mean(abs((weights * errors[reviews]).sum(axis=1)) <= reach)


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print()
