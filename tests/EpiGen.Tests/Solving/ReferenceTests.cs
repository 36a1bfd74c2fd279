using EpiGen.Collocation;
using EpiGen.Runs;
using EpiGen.Stepping;

namespace EpiGen.Tests.Solving;

public class ReferenceTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.All.Keys];

    internal static IStepper[] CollocationAlone(RunState state, ErrorFloors floors) =>
        [new CollocationStepper(state, floors)];

    [Theory, MemberData(nameof(Cases))]
    public void The_error_follows_the_tolerance(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        foreach (double tolerance in new[] { 1e-6, 1e-9 })
        {
            foreach (StepperList steppers in (StepperList[])[Steppers.ForRun, CollocationAlone])
            {
                RunDriver driver = new(reference.Model, Within(tolerance), steppers);
                (double share, string where) = reference.Compare(driver.Record(reference.Times, Cancel), 3 * tolerance);
                Assert.True(share <= 1, $"At tolerance {tolerance}, by {steppers.Method.Name}, {where}");
            }
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void Output_times_do_not_change_the_result(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        double end = reference.Times[^1];
        RunDriver inOneLeg = new(reference.Model), inMany = new(reference.Model);
        inOneLeg.Record([end], Cancel);
        inMany.Record(OutputTimes.Every(0, end, end / 137), Cancel);
        Assert.Equal(inOneLeg.Compartments, inMany.Compartments);

        (inOneLeg, inMany) = (new(reference.Model), new(reference.Model));
        inOneLeg.AdvanceTo(end, Cancel);
        Array.ForEach(OutputTimes.Every(0, end, end / 137), time => inMany.AdvanceTo(time, Cancel));
        Assert.Equal(inOneLeg.Compartments, inMany.Compartments);
    }

    [Theory, MemberData(nameof(Cases))]
    public void A_restart_repeats_the_run_to_the_bit(string name)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        RunDriver driver = new(reference.Model);
        driver.AdvanceTo(reference.Times[^1], Cancel);
        double[] first = [.. driver.Compartments];
        driver.Restart(reference.Model);
        driver.AdvanceTo(reference.Times[^1], Cancel);
        Assert.Equal(first, driver.Compartments);
    }
}
