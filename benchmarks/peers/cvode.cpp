// SUNDIALS CVODE with its memory reused between runs. Each method is swept, and the fastest at an error counts.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <stdexcept>

#include "seir.hpp"
#include "sweep.hpp"

const Exponential model;
const auto start = Exponential::start<double>();

int derivative(double time, N_Vector x, N_Vector dx, void*) {
    model(NV_DATA_S(x), NV_DATA_S(dx), time);
    return 0;
}

int jacobian(double, N_Vector x, N_Vector, SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
    auto flow = [matrix](int from, int by, double slope) {
        SM_ELEMENT_D(matrix, from, by) -= slope;
        SM_ELEMENT_D(matrix, from + 1, by) += slope;
    };
    flow(0, 0, model.contact * NV_Ith_S(x, 2));
    flow(0, 2, model.contact * NV_Ith_S(x, 0));
    flow(1, 1, model.onset);
    flow(2, 2, model.recovery);
    return 0;
}

Setting prepare(SUNContext context, const std::string& name, int method, bool newton, double tolerance) {
    N_Vector x = N_VNew_Serial(start.size(), context);
    std::ranges::copy(start, NV_DATA_S(x));
    void* solver = CVodeCreate(method, context);
    CVodeInit(solver, derivative, 0, x);
    CVodeSStolerances(solver, tolerance, tolerance);
    if (newton) {
        SUNMatrix matrix = SUNDenseMatrix(start.size(), start.size(), context);
        CVodeSetLinearSolver(solver, SUNLinSol_Dense(x, matrix, context), matrix);
        CVodeSetJacFn(solver, jacobian);
    } else {
        CVodeSetNonlinearSolver(solver, SUNNonlinSol_FixedPoint(x, 0, context));
    }

    return {name + ':' + text(tolerance), [=](double* susceptible) {
        std::ranges::copy(start, NV_DATA_S(x));
        CVodeReInit(solver, 0, x);
        susceptible[0] = start[0];
        for (int day = 1; day <= days; day++) {
            double reached;
            if (CVode(solver, day, x, &reached, CV_NORMAL) < 0) throw std::runtime_error("CVODE failed");
            susceptible[day] = NV_Ith_S(x, 0);
        }
    }};
}

int main(int count, char** arguments) {
    if (count != 2 || arguments[1] != std::string("exponential")) return usage("exponential");

    SUNContext context;
    SUNContext_Create(nullptr, &context);
    std::vector<Setting> settings;
    for (double tolerance : tolerances(8, 12)) {
        settings.push_back(prepare(context, "adams", CV_ADAMS, false, tolerance));
        settings.push_back(prepare(context, "adams-newton", CV_ADAMS, true, tolerance));
        settings.push_back(prepare(context, "bdf", CV_BDF, true, tolerance));
    }
    sweep(settings);
}
