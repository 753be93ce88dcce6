"""The 23 test functions of Yao, Liu and Lin (1999), "Evolutionary programming made faster".

Each maps (rows, variables) to (rows,). The first 13 have ten variables, as Muthukannan and Karthikaikannan
take them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from evcs_core import Problem

N = 10
INDEX = np.arange(1, N + 1)


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    formula: Callable
    lower: float | tuple
    upper: float | tuple
    minimum: float
    minimiser: np.ndarray | tuple
    noisy: bool = False
    """Whether a uniform number from 0 to 1 is added to each value."""
    wraps: bool = False
    """Whether it is lower outside its bounds, so that a shift must wrap round them."""

    def problem(self, budget, rng):
        def noisy(x):
            return self.formula(x) + rng.random(len(x))

        lower = np.broadcast_to(self.lower, len(self.minimiser))
        return Problem.from_function(noisy if self.noisy else self.formula, lower, self.upper, budget)

    def shifted(self):
        """The same within the same bounds, with its minimum moved 15 to 35 % of each range off the centre."""
        rng, size, span = np.random.default_rng(0), len(self.minimiser), np.subtract(self.upper, self.lower)
        target = self.lower + span * (0.5 + rng.uniform(0.15, 0.35, size) * (-1) ** np.arange(size))

        def formula(x):
            x = x - target + self.minimiser
            return self.formula(self.lower + (x - self.lower) % span if self.wraps else x)

        return replace(self, formula=formula, minimiser=target)


def rosenbrock(x):
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (x[:, :-1] - 1) ** 2).sum(1)


def ackley(x):
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(1))) - np.exp(np.cos(2 * np.pi * x).mean(1))


def griewank(x):
    return (x**2).sum(1) / 4000 - np.cos(x / np.sqrt(INDEX)).prod(1) + 1


def penalty(x, beyond):
    return 100 * (np.maximum(np.abs(x) - beyond, 0) ** 4).sum(1)


def penalised_1(x):
    y = 1 + (x + 1) / 4
    waves = 10 * np.sin(np.pi * y) ** 2
    chain = ((y[:, :-1] - 1) ** 2 * (1 + waves[:, 1:])).sum(1)
    return np.pi / N * (waves[:, 0] + chain + (y[:, -1] - 1) ** 2) + penalty(x, 10)


def penalised_2(x):
    waves = np.sin(3 * np.pi * x) ** 2
    chain = ((x[:, :-1] - 1) ** 2 * (1 + waves[:, 1:])).sum(1)
    last = (x[:, -1] - 1) ** 2 * (1 + np.sin(2 * np.pi * x[:, -1]) ** 2)
    return 0.1 * (waves[:, 0] + chain + last) + penalty(x, 5)


HOLES = 16 * (np.indices((5, 5)).reshape(2, 25).T[:, ::-1] - 2)


def foxholes(x):
    return 1 / (1 / 500 + (1 / (np.arange(1, 26) + (((x[:, None] - HOLES) ** 2) ** 3).sum(2))).sum(1))


KOWALIK_A = np.array([0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246])
KOWALIK_B = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])


def kowalik(x):
    (x1, x2, x3, x4), b = x.T[:, :, None], KOWALIK_B
    with np.errstate(divide="ignore", invalid="ignore"):  # a pole counts as infeasible
        return ((KOWALIK_A - x1 * (b**2 + b * x2) / (b**2 + b * x3 + x4)) ** 2).sum(1)


def camel(x):
    a, b = x.T
    return 4 * a**2 - 2.1 * a**4 + a**6 / 3 + a * b - 4 * b**2 + 4 * b**4


def branin(x):
    a, b = x.T
    return (
        (b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6) ** 2
        + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a)
        + 10
    )


def goldstein_price(x):
    a, b = x.T
    first = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2)
    return first * (30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2))


# fmt: off
HARTMANN = {
    3: ([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
        [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381.5, 5743, 8828]]),
    6: ([[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]],
        [[1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
         [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381]]),
}
SHEKEL_A = np.array([[4, 4, 4, 4], [1, 1, 1, 1], [8, 8, 8, 8], [6, 6, 6, 6], [3, 7, 3, 7],
                     [2, 9, 2, 9], [5, 5, 3, 3], [8, 1, 8, 1], [6, 2, 6, 2], [7, 3.6, 7, 3.6]])
SHEKEL_C = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
# fmt: on


def hartmann(x):
    a, p = np.array(HARTMANN[x.shape[1]])
    return -np.exp(-(a * (x[:, None] - p / 1e4) ** 2).sum(2)) @ np.array([1, 1.2, 3, 3.2])


def shekel(wells, x):
    return -(1 / (((x[:, None] - SHEKEL_A[:wells]) ** 2).sum(2) + SHEKEL_C[:wells])).sum(1)


ORIGIN = np.zeros(N)
# fmt: off
FUNCTIONS = (
    Function("sphere", lambda x: (x**2).sum(1), -100, 100, 0, ORIGIN),
    Function("Schwefel 2.22", lambda x: np.abs(x).sum(1) + np.abs(x).prod(1), -10, 10, 0, ORIGIN),
    Function("Schwefel 1.2", lambda x: (x.cumsum(1) ** 2).sum(1), -100, 100, 0, ORIGIN),
    Function("Schwefel 2.21", lambda x: np.abs(x).max(1), -100, 100, 0, ORIGIN),
    Function("Rosenbrock", rosenbrock, -30, 30, 0, ORIGIN + 1),
    Function("step", lambda x: (np.floor(x + 0.5) ** 2).sum(1), -100, 100, 0, ORIGIN),
    Function("noisy quartic", lambda x: (x**2) ** 2 @ INDEX, -1.28, 1.28, 0, ORIGIN, noisy=True),
    Function("Schwefel 2.26", lambda x: -(x * np.sin(np.sqrt(np.abs(x)))).sum(1), -500, 500,
             -418.9828872724 * N, ORIGIN + 420.968746, wraps=True),
    Function("Rastrigin", lambda x: (x**2 - 10 * np.cos(2 * np.pi * x) + 10).sum(1), -5.12, 5.12, 0, ORIGIN),
    Function("Ackley", ackley, -32, 32, 0, ORIGIN),
    Function("Griewank", griewank, -600, 600, 0, ORIGIN),
    Function("penalised 1", penalised_1, -50, 50, 0, ORIGIN - 1),
    Function("penalised 2", penalised_2, -50, 50, 0, ORIGIN + 1),
    Function("foxholes", foxholes, -65.536, 65.536, 0.9980038378, (-31.97833, -31.97833)),
    Function("Kowalik", kowalik, -5, 5, 3.074859878e-4, (0.192833, 0.190836, 0.123117, 0.135766)),
    Function("six-hump camel", camel, -5, 5, -1.0316284535, (0.089842, -0.712656)),
    Function("Branin", branin, (-5, 0), (10, 15), 5 / (4 * np.pi), (np.pi, 2.275)),
    Function("Goldstein–Price", goldstein_price, -2, 2, 3, (0, -1)),
    Function("Hartmann 3", hartmann, 0, 1, -3.8627821478, (0.114614, 0.555649, 0.852547)),
    Function("Hartmann 6", hartmann, 0, 1, -3.3223680114, (0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.6573)),
    Function("Shekel 5", partial(shekel, 5), 0, 10, -10.1531996791, (4.00004, 4.00013, 4.00004, 4.00013)),
    Function("Shekel 7", partial(shekel, 7), 0, 10, -10.4029405668, (4.00057, 4.00069, 3.99949, 3.99961)),
    Function("Shekel 10", partial(shekel, 10), 0, 10, -10.5364098167, (4.00075, 4.00059, 3.99966, 3.99951)),
)
# fmt: on
