// The gallery's Seir as ordinary differential equations: the stays are chains of exponential stages.
#pragma once
#include <array>
#include <cmath>
#include <numbers>

constexpr double population = 1e6, seeded = 10;
constexpr int ensemble_size = 512, contact_sweep_size = 64;

template <int LatentStages, int InfectiousStages>
struct Seir {
    static constexpr int first_infectious = 1 + LatentStages, recovered = first_infectious + InfectiousStages;
    template <class Real> using State = std::array<Real, recovered + 1>;

    static constexpr double interval = 1;
    double contact, onset, recovery;

    explicit Seir(double beta = 0.5, double latent = 4, double infectious = 5)
        : contact(beta / population), onset(LatentStages / latent), recovery(InfectiousStages / infectious) {}

    template <class Real> static State<Real> start() { return {population - seeded, seeded}; }

    template <class Real> static Real susceptible(const State<Real>& x) { return x[0]; }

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

// The contact rates of Instances.ContactSweep, and of Instances.DailyChanges from the start of a day to its end.
inline double swept_beta(int k) { return 0.35 + 0.4 * (k * 13 % contact_sweep_size) / (contact_sweep_size - 1); }
inline double daily_beta(int day) { return 0.3 + 0.04 * (day * 7 % 10); }

// SeasonalSeir.cs: ten years of measles, read at the usual 201 times.
struct Seasonal {
    template <class Real> using State = std::array<Real, 4>;
    static constexpr double interval = 3650.0 / 200, turnover = 1 / (50 * 365.0), frequency = 2 * std::numbers::pi / 365;

    template <class Real> static State<Real> start() { return {60000, 400, 250, 939350}; }

    template <class Real> static Real susceptible(const State<Real>& x) { return x[0]; }

    template <class In, class Out, class Real>
    void operator()(const In& x, Out& dx, Real time) const {
        Real infection = 3.4 / population * (1 + 0.05 * std::cos(frequency * time)) * x[0] * x[2];
        Real onset = x[1] * (1 / 8.0), recovery = x[2] * (1 / 5.0);
        dx[0] = turnover * (population - x[0]) - infection;
        dx[1] = infection - onset - turnover * x[1];
        dx[2] = onset - recovery - turnover * x[2];
        dx[3] = recovery - turnover * x[3];
    }
};

// Instances.AgeGroups. The state is S, the stages of E and I, R and the dead, each by age.
template <int LatentStages, int InfectiousStages>
struct AgeGroups {
    static constexpr int groups = 16, first_infectious = 1 + LatentStages;
    static constexpr int recovered = first_infectious + InfectiousStages;
    template <class Real> using State = std::array<Real, (recovered + 2) * groups>;
    static constexpr double interval = 1;

    // By the infectious group first, so that the product with it vectorises.
    double contacts[groups][groups], fatality[groups];

    AgeGroups() {
        auto nearness = [](int from, int to) { return 1 / (1 + 10.0 * std::abs(from - to) / groups); };
        for (int i = 0; i < groups; i++) {
            double sum = 0;
            for (int j = 0; j < groups; j++) sum += nearness(i, j);
            for (int j = 0; j < groups; j++) contacts[j][i] = 0.04 * 12 * nearness(i, j) / sum;
            fatality[i] = 0.06 * (i + 1) / groups;
        }
    }

    template <class Real> static State<Real> start() {
        State<Real> x{};
        for (int i = 0; i < groups; i++) x[i] = population / groups;
        x[groups] = seeded;
        return x;
    }

    template <class Real> static Real susceptible(const State<Real>& x) {
        Real sum = 0;
        for (int i = 0; i < groups; i++) sum += x[i];
        return sum;
    }

    template <class In, class Out, class Real>
    void operator()(const In& x, Out& dx, Real /* time */) const {
        Real prevalence[groups], force[groups] = {};
        for (int j = 0; j < groups; j++) {
            Real infectious = x[first_infectious * groups + j], others = x[recovered * groups + j];
            for (int k = first_infectious + 1; k < recovered; k++) infectious += x[k * groups + j];
            for (int k = 0; k < first_infectious; k++) others += x[k * groups + j];
            prevalence[j] = infectious / (others + infectious);
        }
        for (int j = 0; j < groups; j++)
            for (int i = 0; i < groups; i++) force[i] += contacts[j][i] * prevalence[j];
        for (int i = 0; i < groups; i++) {
            Real entering = force[i] * x[i];
            dx[i] = -entering;
            for (int k = 1; k < recovered; k++) {
                Real leaving = x[k * groups + i] * (k < first_infectious ? LatentStages / 4.0 : InfectiousStages / 5.0);
                dx[k * groups + i] = entering - leaving;
                entering = leaving;
            }
            dx[recovered * groups + i] = entering * (1 - fatality[i]);
            dx[(recovered + 1) * groups + i] = entering * fatality[i];
        }
    }
};

using Ages = AgeGroups<1, 1>;
using ErlangAges = AgeGroups<4, 3>;
