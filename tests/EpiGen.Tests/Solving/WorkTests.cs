using System.Runtime.Intrinsics.X86;
using EpiGen.Numerics;
using EpiGen.Runs;

namespace EpiGen.Tests.Solving;

/// <summary>A change that is meant to leave the method alone must leave these counts alone.</summary>
public class WorkTests
{
    // The counts are exact on 256 bits, where VectorPathTests runs them too. Other paths and maths libraries round
    // otherwise, which moves a step here and there.
    static readonly double Leeway = OperatingSystem.IsLinux() && Avx2.IsSupported && !VectorPath.IsWide ? 0 : 0.1;

    // Steps, rejections, right-hand sides, kernel samples and overlaps.
    public static TheoryData<string, int[]> Runs => new()
    {
        { "age-groups/default", [36, 2, 158, 1184, 6003] },
        { "cyclic-sirs/lognormal-gamma", [14, 1, 167, 960, 1474] },
        { "dengue/default", [24, 0, 0, 0, 0] },
        { "fatal-logistic/violent-cycles", [138, 11, 1131, 32, 388] },
        { "fox-rabies/fixed-fixed", [387, 27, 1377, 64, 7776] },
        { "gonorrhoea/default", [10, 0, 0, 0, 0] },
        { "infection-age-sir/default", [17, 1, 95, 144, 1118] },
        { "interventions/default", [46, 2, 461, 352, 9341] },
        { "quarantine-branches/default", [34, 0, 13, 0, 0] },
        { "seir/default", [35, 3, 155, 1696, 4939] },
        { "seir/singular-gamma", [42, 14, 229, 2272, 11638] },
        { "seir/exponential-exponential", [16, 1, 17, 512, 122] },
        { "temporary-immunity/uniform", [86, 15, 1016, 64, 4375] },
    };

    [Theory, MemberData(nameof(Runs))]
    public void A_run_takes_the_recorded_work(string name, int[] recorded)
    {
        ReferenceCase reference = ReferenceCase.All[name];
        RunDriver driver = new(reference.Model);
        driver.Record(reference.Times, Cancel);
        WorkCounts work = driver.Counts;
        long[] counted = [work.Steps, work.Rejections, work.RightHandSides, work.KernelSamples, work.Overlaps];
        Assert.True(
            recorded.Zip(counted).All(each => Math.Abs(each.First - each.Second) <= Leeway * (each.First + 50)),
            $"{name} now takes {string.Join(", ", counted)}");
    }
}
