// Boost.odeint's Dormand-Prince 5 on fixed-size arrays, with dense output so that the days do not limit its steps.
#include <boost/numeric/odeint.hpp>

#include "seir.hpp"
#include "sweep.hpp"

using namespace boost::numeric::odeint;

template <class Model>
void solve(const Model& model, double tolerance, double* susceptible) {
    auto x = Model::template start<double>();
    auto stepper = make_dense_output(tolerance, tolerance, runge_kutta_dopri5<decltype(x)>());
    stepper.initialize(x, 0.0, 0.1);
    susceptible[0] = Model::susceptible(x);
    for (int day = 1; day <= days; day++) {
        while (stepper.current_time() < day * Model::interval) {
            // The stepper copies its system, which is the quicker way only for a small one.
            if constexpr (sizeof model > 64) stepper.do_step(std::cref(model));
            else stepper.do_step(model);
        }
        stepper.calc_state(day * Model::interval, x);
        susceptible[day] = Model::susceptible(x);
    }
}

// Each day has its own equations, so no step crosses midnight. The step's length carries over, and divides the day evenly.
void solve_day_by_day(const std::vector<Erlang>& by_day, double tolerance, double* susceptible) {
    auto x = Erlang::start<double>();
    auto stepper = make_controlled(tolerance, tolerance, runge_kutta_dopri5<decltype(x)>());
    double length = 0.1;
    susceptible[0] = x[0];
    for (int day = 0; day < days; day++) {
        stepper.reset();
        for (double time = 0; time < 1 - 1e-12;) {
            length = (1 - time) / std::ceil((1 - time) / length - 1e-9);
            stepper.try_step(by_day[day], x, time, length);
        }
        susceptible[day + 1] = x[0];
    }
}

int compare_changes() {
    std::vector<Erlang> by_day;
    for (int day = 0; day < days; day++) by_day.emplace_back(daily_beta(day));
    std::vector<Setting> settings;
    for (double tolerance : tolerances(2, 9))
        settings.push_back({text(tolerance), std::bind_front(solve_day_by_day, by_day, tolerance)});
    sweep(settings);
    return 0;
}

template <class Model>
int compare(const std::vector<Model>& models, int loosest, int tightest) {
    std::vector<Setting> settings;
    for (double tolerance : tolerances(loosest, tightest)) {
        settings.push_back({text(tolerance), [&models, tolerance](double* susceptible) {
            for (size_t k = 0; k < models.size(); k++) solve(models[k], tolerance, susceptible + k * rows);
        }});
    }
    sweep(settings, models.size());
    return 0;
}

int main(int count, char** arguments) {
    std::string workload = count == 2 ? arguments[1] : "";
    if (workload == "exponential") return compare(std::vector{Exponential()}, 6, 11);
    if (workload == "erlang") return compare(std::vector{Erlang()}, 3, 9);
    if (workload == "seasonal") return compare(std::vector{Seasonal()}, 3, 10);
    if (workload == "ages") return compare(std::vector{Ages()}, 6, 11);
    if (workload == "erlang-ages") return compare(std::vector{ErlangAges()}, 3, 9);
    if (workload == "erlang-changes") return compare_changes();
    if (workload == "erlang-sweep") {
        std::vector<Erlang> members;
        for (int k = 0; k < contact_sweep_size; k++) members.emplace_back(swept_beta(k));
        return compare(members, 3, 9);
    }
    if (workload != "ensemble") return usage("exponential, seasonal, ages, ensemble, erlang[-ages|-changes|-sweep]");

    std::vector<Exponential> members;
    for (int k = 0; k < ensemble_size; k++) members.push_back(ensemble_member(k));
    return compare(members, 7, 11);
}
