// The gallery's Seir as a Volterra equation, by the trapezoid rule on a uniform grid:
//   I(t) = seeded K(t) + int infection(t - a) K(a) da,
// where K(a), the chance of being infectious at a time a after infection, is the latent period's density convolved
// with the infectious period's survival. As K(0) = 0, no step iterates.
#pragma once
#include <numbers>
#include <numeric>

#include "seir.hpp"
#include "sweep.hpp"

// Lognormal with mean 4 and sd 2.
inline double latent_density(double age) {
    const double variance = std::log(1.25), centre = std::log(4) - variance / 2;
    if (age == 0) return 0;
    double distance = std::log(age) - centre;
    return std::exp(-distance * distance / (2 * variance)) / (age * std::sqrt(2 * std::numbers::pi * variance));
}

inline double latent_cumulative(double age) {
    const double variance = std::log(1.25), centre = std::log(4) - variance / 2;
    return std::erfc((centre - std::log(age)) / std::sqrt(2 * variance)) / 2;
}

// Gamma with mean 5 and shape 2.5.
inline double infectious_survival(double age) {
    double x = age / 2;
    return std::erfc(std::sqrt(x)) + 2 * std::sqrt(x / std::numbers::pi) * std::exp(-x) * (1 + 2 * x / 3);
}

// Several vectors of partial sums keep the multipliers busy.
inline double dot(const double* x, const double* y, int length) {
    constexpr int width = 32;
    double sums[width] = {};
    int done = 0;
    for (; done + width <= length; done += width)
        for (int lane = 0; lane < width; lane++) sums[lane] += x[done + lane] * y[done + lane];
    return std::inner_product(x + done, x + length, y + done, std::reduce(sums, sums + width));
}

// K on the grid, oldest age first, so that a convolution is a dot product of two forward arrays.
inline std::vector<double> infectious_kernel(int per_day) {
    const int last = days * per_day;
    const double step = 1.0 / per_day;
    std::vector<double> density(last + 1), survival(last + 1), kernel(last + 1);
    for (int age = 0; age <= last; age++) {
        density[age] = latent_density(age * step);
        survival[last - age] = infectious_survival(age * step);
        kernel[last - age] = step * (dot(density.data(), &survival[last - age], age) + density[age] / 2);
    }
    return kernel;
}

class Trapezoid {
    int per_day, last, reach;
    double step;
    std::vector<double> infection, kernel;

public:
    Trapezoid(int per_day, double negligible)
        : per_day(per_day), last(days * per_day), reach(last), step(1.0 / per_day), infection(last + 1),
          kernel(infectious_kernel(per_day)) {
        while (kernel[last - reach] < negligible) reach--;
    }

    void operator()(double* susceptible) { solve([](int) { return 0.5; }, susceptible); }

    // Beta is a function of the day. Where it jumps, the rule takes the mean of the two sides.
    void solve(auto beta, double* susceptible) {
        double s = susceptible[0] = population - seeded, leaving = 0;
        for (int day = 0, now = 1; day < days; day++) {
            const double contact = beta(day) / population;
            double i = 0;
            for (; now <= (day + 1) * per_day; now++) {
                int length = std::min(now, reach);
                i = seeded * kernel[last - now] + step * dot(&infection[now - length], &kernel[last - length], length);
                s = (s - step / 2 * leaving) / (1 + step / 2 * contact * i);
                leaving = infection[now] = contact * s * i;
            }
            leaving = beta(day + 1) / population * s * i;
            infection[now - 1] = (infection[now - 1] + leaving) / 2;
            susceptible[day + 1] = s;
        }
    }
};
