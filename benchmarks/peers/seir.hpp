// The gallery's Seir as ordinary differential equations: the stays are chains of exponential stages.
#pragma once
#include <array>

constexpr double population = 1e6, seeded = 10;
constexpr int ensemble_size = 512;

template <int LatentStages, int InfectiousStages>
struct Seir {
    static constexpr int first_infectious = 1 + LatentStages, recovered = first_infectious + InfectiousStages;
    template <class Real> using State = std::array<Real, recovered + 1>;

    double contact, onset, recovery;

    explicit Seir(double beta = 0.5, double latent = 4, double infectious = 5)
        : contact(beta / population), onset(LatentStages / latent), recovery(InfectiousStages / infectious) {}

    template <class Real> static State<Real> start() { return {population - seeded, seeded}; }

    template <class In, class Out, class Real>
    void operator()(const In& x, Out& dx, Real /* time */) const {
        Real infectious = x[first_infectious];
        for (int k = first_infectious + 1; k < recovered; k++) infectious += x[k];
        Real entering = contact * x[0] * infectious;
        dx[0] = -entering;
        for (int k = 1; k < recovered; k++) {
            Real leaving = (k < first_infectious ? onset : recovery) * x[k];
            dx[k] = entering - leaving;
            entering = leaving;
        }
        dx[recovered] = entering;
    }
};

using Exponential = Seir<1, 1>;
using Erlang = Seir<4, 3>;

// The same sets as in Instances.cs: a grid, in an order in which neighbours differ.
inline Exponential ensemble_member(int k) { return Exponential(0.35 + 0.4 * (k * 13 % 32) / 31, 3 + 2.0 * (k / 32) / 15); }
