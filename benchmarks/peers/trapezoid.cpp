// The trapezoid rule with its kernel tabulated before the clock starts: over the whole past, or with its tail cut.
#include "trapezoid.hpp"

int main(int count, char** arguments) {
    std::string workload = count == 2 ? arguments[1] : "";
    if (workload != "distributions" && workload != "cut") return usage("distributions, cut");

    std::vector<Setting> settings;
    for (int per_day : {96, 144, 176})
        settings.push_back({"1/" + text(per_day), Trapezoid(per_day, workload == "cut" ? 1e-8 : 0)});
    sweep(settings);
}
