"""The largest exact size of each McNemar test, by complete enumeration."""

from benchmarks.simulate import VARIANTS, print_table
from fourfold import rejection_probability

SIZES = (15, 50)


def largest_size(test, n):
    shares = (share / 100 for share in range(1, 51))
    return max(rejection_probability(test, n=n, first=p, second=p, theta=2) for p in shares)


if __name__ == "__main__":
    rows = [[f"`{test}`", *(f"{largest_size(test, n):.2%}" for n in SIZES)] for test in VARIANTS]
    print_table(["largest size at 5%, theta = 2", *(f"{n} pairs" for n in SIZES)], rows)
