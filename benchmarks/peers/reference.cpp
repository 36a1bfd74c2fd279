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

// Richardson's extrapolation of the trapezoid rule. The half powers come from the gamma's shape of 2.5.
Values distributions() {
    std::vector<Values> levels;
    for (int per_day = 8; per_day <= 128; per_day *= 2) Trapezoid(per_day, 0)(levels.emplace_back(rows).data());
    for (double order : {2.0, 3.5, 4.0, 4.5}) {
        for (size_t level = 0; level + 1 < levels.size(); level++) {
            Values &coarse = levels[level], &fine = levels[level + 1];
            for (int day = 0; day < rows; day++) coarse[day] = fine[day] + (fine[day] - coarse[day]) / (std::exp2(order) - 1);
        }
        levels.pop_back();
    }
    return levels[0];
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
    else if (workload == "distributions") susceptible = distributions();
    else if (workload == "delay") susceptible = delay();
    else return usage("exponential, erlang, seasonal, ages, ensemble, distributions, delay");
    print("reference", 0, susceptible);
}
