using EpiGen.Collocation;
using EpiGen.Taylor;

namespace EpiGen.Runs;

/// <summary>Makes the methods of a run, in the order in which they are tried.</summary>
internal delegate IStepper[] StepperList(RunState state, ErrorFloors floors);

/// <summary>The only place that names the methods.</summary>
internal static class Steppers
{
    /// <summary>Each takes a run as far as it can, and the next goes on from there. The last takes any model.</summary>
    public static IStepper[] ForRun(RunState state, ErrorFloors floors) =>
        [new TaylorStepper(state, floors), new CollocationStepper(state, floors)];

    public static ILaneStepper ForLanes(double tolerance) => new TaylorLanes(tolerance);
}
