// Times one solver at each of its settings, and prints a line for each: the setting, the seconds, then the values of S.
#pragma once
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <functional>
#include <string>
#include <vector>

constexpr int days = 200, rows = days + 1;

struct Setting {
    std::string name;
    std::function<void(double* susceptible)> run;
};

inline std::string text(double number) {
    char digits[32];
    return {digits, std::to_chars(digits, digits + sizeof digits, number).ptr};
}

inline void print(const std::string& name, double seconds, const std::vector<double>& values) {
    std::string line = name + ' ' + text(seconds);
    for (double value : values) line += ' ' + text(value);
    std::puts(line.c_str());
}

// Three and one times each power of ten, from 10^-loosest to 10^-tightest.
inline std::vector<double> tolerances(int loosest, int tightest) {
    std::vector<double> all;
    for (int digits = loosest; digits <= tightest; digits++) {
        if (digits > loosest) all.push_back(std::stod("3e-" + std::to_string(digits)));
        all.push_back(std::stod("1e-" + std::to_string(digits)));
    }
    return all;
}

inline double now() {
    static const auto origin = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - origin).count();
}

inline double processor_time() { return double(std::clock()) / CLOCKS_PER_SEC; }

// The settings take turns, so that a busy moment of the machine spoils none of them altogether.
inline void sweep(const std::vector<Setting>& settings, int runs = 1) {
    constexpr int rounds = 8;
    constexpr double turn = 0.004;
    std::vector values(settings.size(), std::vector<double>(runs * rows));
    std::vector best(settings.size(), 1e9);
    for (int round = 0; round < rounds; round++) {
        for (size_t k = 0; k < settings.size(); k++) {
            for (double end = now() + turn; now() < end;) {
                // A long run is seldom left alone, so its processor time counts where that is less.
                bool is_long = best[k] > 1e-3;
                double used = is_long ? processor_time() : 0, start = now();
                settings[k].run(values[k].data());
                best[k] = std::min(best[k], now() - start);
                if (is_long) best[k] = std::min(best[k], processor_time() - used);
            }
        }
    }
    for (size_t k = 0; k < settings.size(); k++) print(settings[k].name, best[k] / runs, values[k]);
}

inline int usage(const char* workloads) {
    std::fprintf(stderr, "Name one workload: %s.\n", workloads);
    return 2;
}
