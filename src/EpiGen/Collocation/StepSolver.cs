using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Solves a step's equations: by plain iteration, or by Newton's method while they are stiff.</summary>
internal sealed class StepSolver(
    RunState state, ErrorFloors floors, CollocationStep step, NodeEquations equations, HeldShares shares)
{
    readonly Aligned<Lanes> images = new();
    readonly PlainIteration plain = new(state, floors, step, equations);
    double strikes;
    int stiffStay, stiffStepsLeft;

    NewtonIteration Newton => field ??= new(state, floors, step, equations);

    public void Reset()
    {
        (strikes, stiffStay, stiffStepsLeft) = (0, Stiffness.FewestStiffSteps, 0);
        images.Reset(state.Layout.SlotCount);
        plain.Reset();
    }

    /// <summary>Solves a step that has been prepared. False if the iteration does not converge.</summary>
    public bool Solve()
    {
        if (stiffStepsLeft == 0)
        {
            if (Solve(isStiff: false))
            {
                strikes *= Stiffness.StrikeFading;
                return true;
            }

            if (++strikes < Stiffness.StrikesToStiff && !step.IsUnresolved)
            {
                return false;
            }

            (strikes, stiffStay) = (1, Math.Min(2 * stiffStay, Stiffness.MostStiffSteps));
            stiffStepsLeft = stiffStay;
        }

        bool isSolved = Solve(isStiff: true);
        stiffStepsLeft -= isSolved && (stiffStepsLeft > 1 || Newton.Turnover < Stiffness.Mild) ? 1 : 0;
        return isSolved;
    }

    bool Solve(bool isStiff)
    {
        equations.Guess(images.Span);
        if (state.Held.Count == 0)
        {
            return Iterate(isStiff);
        }

        for (int correction = 0; correction < Iteration.MostShareCorrections && Iterate(isStiff); correction++)
        {
            equations.Rates.Evaluate();
            if (shares.Correct())
            {
                // What an empty compartment feeds must be 0 too, and not the residue of the iteration.
                shares.Pin();
                equations.Rates.Evaluate();
                equations.Convolve(images.Span);
                return true;
            }
        }

        return false;
    }

    bool Iterate(bool isStiff) => isStiff ? Newton.Solve(images.Span) : plain.Solve(images.Span);
}
