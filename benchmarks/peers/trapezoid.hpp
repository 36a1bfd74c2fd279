// The gallery's Seir as Volterra equations, by the trapezoid rule on a uniform grid:
//   onset(t) = seeded f(t) + int infection(t - a) f(a) da,   I(t) = int onset(t - a) P(a) da,
// where f is the density of the latent period and P the survival of the infectious one. As f(0) = 0, no step iterates.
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

// Gamma with mean 5 and shape 2.5.
inline double infectious_survival(double age) {
    double x = age / 2;
    return std::erfc(std::sqrt(x)) + 2 * std::sqrt(x / std::numbers::pi) * std::exp(-x) * (1 + 2 * x / 3);
}

// A kernel on the grid, oldest age first, so that a convolution is a dot product of two forward arrays.
class Kernel {
    std::vector<double> values;
    int reach;

public:
    Kernel(double (*at)(double), int per_day, double negligible) : values(days * per_day + 1), reach(days * per_day) {
        for (int k = 0; k <= reach; k++) values[reach - k] = at(double(k) / per_day);
        while ((*this)[reach] < negligible) reach--;
    }

    double operator[](int age) const { return values.end()[-1 - age]; }

    // The sum over the grid points before this one. Several vectors of partial sums keep the multipliers busy.
    double past(const double* history, int now) const {
        constexpr int width = 32;
        int length = std::min(now, reach), done = 0;
        const double *signal = history + now - length, *kernel = &values.back() - length;
        double sums[width] = {};
        for (; done + width <= length; done += width)
            for (int lane = 0; lane < width; lane++) sums[lane] += signal[done + lane] * kernel[done + lane];
        return std::inner_product(signal + done, signal + length, kernel + done, std::reduce(sums, sums + width));
    }
};

class Trapezoid {
    int per_day;
    Kernel latent, infectious;
    std::vector<double> infection, onset;

public:
    Trapezoid(int per_day, double negligible)
        : per_day(per_day), latent(latent_density, per_day, negligible), infectious(infectious_survival, per_day, negligible),
          infection(days * per_day + 1), onset(infection) {}

    void operator()(double* susceptible) {
        const double step = 1.0 / per_day, contact = Exponential().contact;
        double s = susceptible[0] = population - seeded, before = 0;
        for (int now = 1; now <= days * per_day; now++) {
            onset[now] = seeded * latent[now] + step * latent.past(infection.data(), now);
            double i = step * (infectious.past(onset.data(), now) + onset[now] / 2);
            s *= std::exp(-contact * step * (before + i) / 2);
            infection[now] = contact * s * i;
            before = i;
            if (now % per_day == 0) susceptible[now / per_day] = s;
        }
    }
};
