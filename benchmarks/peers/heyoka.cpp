// heyoka's Taylor method, compiled for this processor by LLVM before the clock starts, with dense output.
#include <heyoka/heyoka.hpp>

#include <memory>

#include "seir.hpp"
#include "sweep.hpp"

using namespace heyoka;

int main(int count, char** arguments) {
    if (count != 2 || std::string(arguments[1]) != "exponential") return usage("exponential");

    Exponential model;
    auto [S, E, I, R] = make_vars("S", "E", "I", "R");
    auto infection = model.contact * S * I, onset = model.onset * E, recovery = model.recovery * I;
    auto start = Exponential::start<double>();
    std::vector<Setting> settings;
    for (double tolerance : tolerances(5, 13)) {
        auto solver = std::make_shared<taylor_adaptive<double>>(
            std::vector{prime(S) = -infection, prime(E) = infection - onset, prime(I) = onset - recovery, prime(R) = recovery},
            std::vector(start.begin(), start.end()), kw::tol = tolerance, kw::fast_math = true);
        settings.push_back({text(tolerance), [solver, start](double* susceptible) {
            solver->set_time(0);
            std::copy(start.begin(), start.end(), solver->get_state_data());
            susceptible[0] = start[0];
            for (int day = 1; day <= days; day++) {
                while (solver->get_time() < day) solver->step(true);
                susceptible[day] = solver->update_d_output(day)[0];
            }
        }});
    }
    sweep(settings);
    return 0;
}
