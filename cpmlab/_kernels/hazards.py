"""RR sets by action: building that form, narrowing it, and buying units in it."""

import math

from .common import Array, kernel, prefetch

SURE = 40.0  # stands for an infinite hazard, as 1 - exp(-40) rounds to 1


@kernel
def sift(starts: Array, members: Array, users: Array, ends: Array, kept: Array) -> None:
    """Copy the members who are among `users`, and note where each set ends."""
    size = 0
    for s in range(len(starts) - 1):
        for m in range(starts[s], starts[s + 1]):
            prefetch(users, members[min(m + 32, len(members) - 1)])
            kept[size] = members[m]
            size += users[members[m]]
        ends[s + 1] = size


@kernel
def collect(
    starts: Array,
    members: Array,
    base: Array,
    rows: Array,
    columns: Array,
    table: Array,
    latest: Array,
    ends: Array,
    actions: Array,
    hazards: Array,
) -> None:
    """Add up each set's rows of `table` by action, into entries from ``ends[0]`` on.

    User u has the rows from ``rows[u]`` to ``rows[u + 1]``. `latest` is each action's last entry.
    """
    size = ends[0]
    for s in range(len(base)):
        first = size
        for m in range(starts[s], starts[s + 1] if base[s] > 0 else starts[s]):
            ahead = members[min(m + 16, len(members) - 1)]
            prefetch(rows, ahead)
            ahead = rows[members[min(m + 8, len(members) - 1)]]
            prefetch(columns, ahead)
            prefetch(table, ahead * table.shape[1])
            for row in range(rows[members[m]], rows[members[m] + 1]):
                entry = latest[columns[row]]
                if entry < first:
                    latest[columns[row]], actions[size] = size, columns[row]
                    for k in range(table.shape[1]):
                        hazards[size, k] = table[row, k]
                    size += 1
                else:
                    for k in range(table.shape[1]):
                        hazards[entry, k] += table[row, k]
        ends[s + 1] = size


@kernel
def narrow(
    starts: Array, actions: Array, numbers: Array, sets: Array, ends: Array, entries: Array
) -> int:
    """List the entries whose actions have a number, and the sets with any; count those sets."""
    count, size = 0, 0
    ends[0] = 0
    for s in range(len(starts) - 1):
        for entry in range(starts[s], starts[s + 1]):
            entries[size] = entry
            size += numbers[actions[entry]] >= 0
        sets[count], ends[count + 1] = s, size
        count += size > ends[count]
    return count


@kernel
def hits_gained(sets: Array, hazards: Array, weight: float, totals: Array, misses: Array) -> float:
    """How many more sets are hit, if each of `sets` gains `weight` times its hazard."""
    gained, last, factor = 0.0, 0.0, 0.0
    for k in range(len(sets)):
        if hazards[k] != last:
            last, factor = hazards[k], -math.expm1(-min(weight * hazards[k], SURE))
        if weight > 0 or last < SURE:
            gained += misses[sets[k]] * factor
        elif totals[sets[k]] + weight * last < SURE:  # `factor` would overflow, or lose its digits
            gained += misses[sets[k]] - math.exp(-totals[sets[k]] - weight * last)
    return gained


@kernel
def add_hazards(sets: Array, hazards: Array, weight: float, totals: Array, misses: Array) -> None:
    for k in range(len(sets)):
        total = totals[sets[k]] = totals[sets[k]] + weight * hazards[k]
        misses[sets[k]] = math.exp(-total) if total < 700 else 0.0
