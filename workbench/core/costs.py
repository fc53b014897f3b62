"""Comparing and printing costs, which are doubles: exact for integers up to 2**53."""

import math

# A relative difference below this is rounding noise from adding the same terms in another order.
NOISE = 1e-12


def better(cost: float, other: float) -> bool:
    """Whether `cost` is lower than `other` by more than rounding noise."""
    return cost + NOISE * abs(cost) < other


def plain(number: float) -> int | float:
    """The number as a Python int if it is whole, so that 7542.0 prints as 7542."""
    number = float(number)
    return int(number) if number.is_integer() and abs(number) <= 2**53 else number


def written(number: float) -> str:
    """The number as a caption shows it."""
    if math.isinf(number):
        return "infeasible"
    if float(number).is_integer() or abs(number) >= 1e5:
        return f"{number + 0.0:,.0f}"
    return f"{number:,.6g}"
