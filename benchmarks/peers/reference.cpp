// The solutions that errors are measured against. None uses EpiGen, and each is good to about 1e-12.
#include <boost/numeric/odeint.hpp>

#include "trapezoid.hpp"

using Real = long double;
using Values = std::vector<double>;

// Fehlberg's method of order 8, in extended precision and with fixed steps.
template <class System, class State>
void advance(const System& system, State& x, int steps, Real start = 0, Real length = 1) {
    boost::numeric::odeint::runge_kutta_fehlberg78<State, Real> stepper;
    for (int step = 0; step < steps; step++) stepper.do_step(system, x, start + length * step / steps, length / steps);
}

template <class Model>
void append_chain(const Model& model, int steps_per_row, Values& susceptible) {
    auto x = Model::template start<Real>();
    for (int day = 0; day <= days; day++) {
        susceptible.push_back(Model::susceptible(x));
        advance(model, x, steps_per_row, day * Model::interval, Model::interval);
    }
}

Values erlang_changes() {
    auto x = Erlang::start<Real>();
    Values susceptible;
    for (int day = 0; day <= days; day++) {
        susceptible.push_back(x[0]);
        advance(Erlang(daily_beta(day)), x, 32);
    }
    return susceptible;
}

// Richardson's extrapolation of the trapezoid rule. The half powers come from the gamma's shape of 2.5.
Values extrapolated(const std::function<Values(int per_day)>& solve) {
    std::vector<Values> levels;
    for (int per_day = 8; per_day <= 128; per_day *= 2) levels.push_back(solve(per_day));
    for (double order : {2.0, 3.5, 4.0, 4.5}) {
        for (size_t level = 0; level + 1 < levels.size(); level++) {
            Values &coarse = levels[level], &fine = levels[level + 1];
            for (size_t k = 0; k < fine.size(); k++) coarse[k] = fine[k] + (fine[k] - coarse[k]) / (std::exp2(order) - 1);
        }
        levels.pop_back();
    }
    return levels[0];
}

Values distributions(int runs, double beta(int run, int day)) {
    return extrapolated([=](int per_day) {
        Trapezoid rule(per_day, 0);
        Values susceptible(runs * rows);
        for (int run = 0; run < runs; run++) rule.solve(std::bind_front(beta, run), &susceptible[run * rows]);
        return susceptible;
    });
}

// AgeGroups by the trapezoid rule. The dead do not mix: they are a share of those who have left both E and I.
Values ages_by_trapezoid(int per_day) {
    constexpr int groups = Ages::groups;
    const Ages model;
    const int last = days * per_day;
    const double step = 1.0 / per_day;
    Values infectious = infectious_kernel(per_day), removed(last + 1);
    for (int age = 1; age <= last; age++) removed[last - age] = latent_cumulative(age * step) - infectious[last - age];

    Values s(groups, population / groups), prevalence(groups), susceptible{population};
    std::vector infection(groups, Values(last + 1));
    for (int now = 1; now <= last; now++) {
        for (int j = 0; j < groups; j++) {
            const double cohort = j == 0 ? seeded : 0;
            auto convolved = [&](const Values& kernel) {
                return cohort * kernel[last - now] + step * dot(infection[j].data(), &kernel[last - now], now);
            };
            prevalence[j] = convolved(infectious) / (population / groups + cohort - model.fatality[j] * convolved(removed));
        }
        for (int i = 0; i < groups; i++) {
            double force = 0;
            for (int j = 0; j < groups; j++) force += model.contacts[j][i] * prevalence[j];
            s[i] = (s[i] - step / 2 * infection[i][now - 1]) / (1 + step / 2 * force);
            infection[i][now] = force * s[i];
        }
        if (now % per_day == 0) susceptible.push_back(std::reduce(s.begin(), s.end()));
    }
    return susceptible;
}

// TemporaryImmunity by the method of steps: the periods of immunity so far are solved together, as pairs of S and I.
Values delay() {
    using State = std::vector<Real>;
    constexpr int immunity = 10;
    auto periods = [](const State& x, State& dx, Real) {
        for (size_t k = 0; k < x.size(); k += 2) {
            Real infection = 3 * x[k] * x[k + 1];
            dx[k] = (k > 0 ? x[k - 1] : 0) - infection;
            dx[k + 1] = infection - x[k + 1];
        }
    };
    State starts{0.99L, 0.01L};
    Values susceptible{0.99};
    while (susceptible.size() < rows) {
        State x = starts;
        for (int day = 0; day < immunity; day++) {
            advance(periods, x, 64);
            susceptible.push_back(x.end()[-2]);
        }
        starts.insert(starts.end(), x.end() - 2, x.end());
    }
    return susceptible;
}

int main(int count, char** arguments) {
    std::string workload = count == 2 ? arguments[1] : "";
    Values susceptible;
    if (workload == "exponential") append_chain(Exponential(), 16, susceptible);
    else if (workload == "erlang") append_chain(Erlang(), 32, susceptible);
    else if (workload == "seasonal") append_chain(Seasonal(), 128, susceptible);
    else if (workload == "ages") append_chain(Ages(), 16, susceptible);
    else if (workload == "ensemble") for (int k = 0; k < ensemble_size; k++) append_chain(ensemble_member(k), 4, susceptible);
    else if (workload == "distributions") susceptible = distributions(1, [](int, int) { return 0.5; });
    else if (workload == "sweep") susceptible = distributions(contact_sweep_size, [](int k, int) { return swept_beta(k); });
    else if (workload == "changes") susceptible = distributions(1, [](int, int day) { return daily_beta(day); });
    else if (workload == "ages-distributions") susceptible = extrapolated(ages_by_trapezoid);
    else if (workload == "erlang-sweep") for (int k = 0; k < contact_sweep_size; k++) append_chain(Erlang(swept_beta(k)), 32, susceptible);
    else if (workload == "erlang-changes") susceptible = erlang_changes();
    else if (workload == "erlang-ages") append_chain(ErlangAges(), 32, susceptible);
    else if (workload == "delay") susceptible = delay();
    else return usage("any reference of Contest.cs");
    print("reference", 0, susceptible);
}
