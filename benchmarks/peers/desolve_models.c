/* The right-hand sides of desolve.R in deSolve's compiled form. */
#include <R.h>
#include <R_ext/Rdynload.h>

void seir(int *count, double *time, double *x, double *dx, double *outputs, int *sizes) {
    double infection = 0.5e-6 * x[0] * x[2], onset = 0.25 * x[1], recovery = 0.2 * x[2];
    dx[0] = -infection;
    dx[1] = infection - onset;
    dx[2] = onset - recovery;
    dx[3] = recovery;
}

void temporary_immunity(int *count, double *time, double *x, double *dx, double *outputs, int *sizes) {
    typedef void Lag(double time, int *variables, int count, double *values);
    static Lag *lagvalue;
    if (!lagvalue) lagvalue = (Lag *)R_GetCCallable("deSolve", "lagvalue");

    int infected = 1;
    double infection = 3 * x[0] * x[1], waning = 0;
    if (*time > 10) lagvalue(*time - 10, &infected, 1, &waning);
    dx[0] = waning - infection;
    dx[1] = infection - x[1];
    dx[2] = x[1] - waning;
}
