"""Sums over the members of sets, singly and in pairs. Set s has the columns from starts[s] on."""

from .common import Array, kernel, prefetch


@kernel
def add_singles(starts: Array, columns: Array, amounts: Array, totals: Array) -> None:
    """Add each set's amount to the total of each of its columns."""
    for s in range(len(amounts)):
        for a in range(starts[s], starts[s + 1]):
            prefetch(totals, columns[min(a + 24, len(columns) - 1)])
            totals[columns[a]] += amounts[s]


@kernel
def add_pairs(starts: Array, columns: Array, amounts: Array, totals: Array) -> None:
    """The same for each pair of its columns, in one of the two orders."""
    for s in range(len(amounts)):
        for a in range(starts[s], starts[s + 1] if amounts[s] else starts[s]):
            for b in range(starts[s], a):
                totals[columns[a], columns[b]] += amounts[s]


@kernel
def sum_points(starts: Array, columns: Array, points: Array, firsts: Array, squares: Array) -> None:
    """Sum each set's points. Note the sum's first coordinate, and add up its squared length."""
    for s in range(len(firsts)):
        for k in range(points.shape[1]):
            total = 0.0
            for a in range(starts[s], starts[s + 1]):
                total += points[columns[a], k]
            squares[s] += total**2
            if k == 0:
                firsts[s] = total
