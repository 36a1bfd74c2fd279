namespace EpiGen.Transforms;

/// <summary>What is known of the functions of age in one stay before any is tabulated.</summary>
/// <remarks>The race ends the stay, the scale is a typical age, and the end is the last age to look at.</remarks>
internal sealed record AgeOutline(Race Race, double Scale, double End)
{
    /// <summary>Ages are examined up to this multiple of the typical one.</summary>
    public const double Horizon = 1e12;

    // The mean of a very heavy tail lies further out, so a tail that does die away is followed this far.
    const double FarHorizon = 1e130;

    // Ages are examined this factor past a wait's reach, so that its tail is seen to have died away.
    const double PastReach = 1.5;

    // A wait is sharp if this share is left at that share of its typical age; an edge, if this share gets near it.
    const double SharpSurvival = 0.9, SharpAge = 0.7, LeastSurvival = 1e-6, JustBefore = 0.99;

    /// <summary>The ages at which a function is not smooth.</summary>
    public List<double> Edges { get; } = [];

    /// <summary>Other ages at which to look, lest something narrow be missed.</summary>
    public List<double> Marks { get; } = [];

    public IEnumerable<double> Cuts => Edges.Concat(Marks);

    public static AgeOutline Of(Race race)
    {
        double scale = race.Runners.Select(runner => runner.Scale).DefaultIfEmpty(race.Scale).Min();
        double end = race.Runners.Select(runner => Math.Min(runner.End, PastReach * runner.Reach(KernelExtent.Depth)))
            .Append(double.PositiveInfinity).Min();
        AgeOutline outline =
            new(race, scale, double.IsFinite(end) ? Math.Min(end, FarHorizon * scale) : Horizon * scale);
        foreach (Sojourn runner in race.Runners)
        {
            runner.AddEdges(outline.Edges);
            PeakLandmarks.Add(runner, outline.Marks);
        }

        return outline;
    }

    /// <summary>The last abrupt change up to an age. A wait with little spread is as sharp as an edge.</summary>
    public double Sharpness(double end) => Race.Runners
        .Where(runner => runner.Survival(SharpAge * runner.Scale) > SharpSurvival).Select(runner => runner.Scale)
        .Concat(Edges).Where(age => age <= end && Race.Survival(JustBefore * age) > LeastSurvival)
        .DefaultIfEmpty().Max();
}
