using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Newton's method on a stiff step's equations. Its matrix is renewed when convergence slows.</summary>
internal sealed class NewtonIteration(RunState state, ErrorFloors floors, CollocationStep step, NodeEquations equations)
{
    readonly NewtonMatrix matrix = new(state, floors, step, equations);

    /// <inheritdoc cref="NewtonMatrix.Turnover"/>
    public double Turnover => matrix.Turnover;

    /// <inheritdoc cref="PlainIteration.Solve"/>
    public bool Solve(Span<Lanes> images)
    {
        double previous = double.PositiveInfinity, rate = 1;
        for (int iteration = 0, factorings = 0; iteration < Iteration.MostNewtonIterations; iteration++)
        {
            bool isSlow = rate > Iteration.SlowRate, isSolved = previous <= Convergence.SettledAt(state.Tolerance)
                || (rate > Iteration.StalledRate && previous <= state.Tolerance);
            equations.Rates.Evaluate(needsFluxes: isSolved || isSlow);
            equations.Convolve(images);
            if (isSolved)
            {
                return true;
            }

            equations.Integrate(images);
            if (isSlow && factorings++ < Iteration.MostFactorings && !matrix.Factor())
            {
                return false;
            }

            double change = Correct(images);
            (rate, previous) = (change / previous, change);
            if (double.IsNaN(change))
            {
                return false;
            }
        }

        return false;
    }

    /// <summary>Applies Newton's correction, and returns its largest relative size.</summary>
    double Correct(ReadOnlySpan<Lanes> images)
    {
        ReadOnlySpan<Lanes> corrections = matrix.Solve(images);
        Lanes largest = Lanes.Zero;
        for (int index = 0; index < corrections.Length; index++)
        {
            int slot = matrix.Unknowns[index];
            Lanes next = step.Nodes[slot] += corrections[index];
            double floor = Convergence.FloorOf(state.Point[slot], floors[slot]);
            Lanes size = Convergence.SizeOf(next, next[Radau.Last], floor);
            largest = Vector512.Max(largest, corrections[index].Abs() / size);
        }

        return largest.IsFinite() ? largest.Largest() : double.NaN;
    }
}
