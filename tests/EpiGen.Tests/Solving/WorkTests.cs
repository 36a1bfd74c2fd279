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
        { "age-groups/default", [39, 3, 256, 1056, 22024] },
        { "cyclic-sirs/lognormal-gamma", [13, 0, 156, 912, 1284] },
        { "dengue/default", [24, 0, 0, 0, 0] },
        { "fatal-logistic/violent-cycles", [130, 5, 1062, 32, 2748] },
        { "fox-rabies/fixed-fixed", [364, 19, 1552, 64, 16247] },
        { "gonorrhoea/default", [11, 0, 0, 0, 0] },
        { "infection-age-sir/default", [16, 1, 98, 144, 1025] },
        { "interventions/default", [44, 2, 505, 352, 9878] },
        { "quarantine-branches/default", [35, 0, 30, 0, 0] },
        { "seir/default", [31, 2, 210, 1696, 5061] },
        { "seir/singular-gamma", [40, 14, 418, 2496, 11432] },
        { "seir/exponential-exponential", [16, 1, 17, 704, 162] },
        { "temporary-immunity/uniform", [77, 17, 1022, 64, 8151] },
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
