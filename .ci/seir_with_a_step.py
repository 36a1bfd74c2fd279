"""Prints S on day 200 of the run in samples/NativeLibrary/main.c, found without EpiGen.

Those infected a ago are infectious with the chance P(a), so with u = N - S,
    I(t) = 10 P(t) + integral of P(t - s) du(s),    d ln S / dt = -Beta(t) I / N.
The trapezoid rule solves this, and Richardson's extrapolation removes most of its error.
"""

from math import erfc, exp, gamma, log, pi, sqrt
from operator import mul

POPULATION, CASES, DAYS = 1e6, 10, 200


def latent_density(age):
    variance = log(1 + (2 / 4) ** 2)
    return exp(-((log(age / 4) + variance / 2) ** 2) / (2 * variance)) / (age * sqrt(2 * pi * variance)) if age else 0


def infectious_survival(age):
    x = age / 2  # A gamma wait of shape 2.5 and scale 2.
    return erfc(sqrt(x)) + exp(-x) * (x**0.5 / gamma(1.5) + x**1.5 / gamma(2.5))


def final_size(steps_a_day):
    step, ages = 1 / steps_a_day, [index / steps_a_day for index in range(80 * steps_a_day)]
    density, survival = list(map(latent_density, ages)), list(map(infectious_survival, ages))
    survival[0] /= 2
    chance = [step * sum(map(mul, density[index::-1], survival)) for index in range(len(ages))]

    susceptible, infectious, cohorts = POPULATION - CASES, 0, [CASES]
    for index in range(DAYS * steps_a_day):
        beta = 0.5 if index < 60 * steps_a_day else 0.25
        before, infectious = infectious, sum(map(mul, reversed(cohorts), chance[1:]))
        infected = susceptible * (1 - exp(-beta * step * (before + infectious) / 2 / POPULATION))
        susceptible -= infected
        # Half of the step's cases count from its start, and half from its end.
        cohorts[-1] += infected / 2
        cohorts.append(infected / 2)
        infectious += infected / 2 * chance[1]
    return susceptible


print((4 * final_size(32) - final_size(16)) / 3)
