namespace EpiGen.Cli.Simulate;

/// <summary>The flags that say how far a run goes and when it is read.</summary>
internal sealed class TimeFlags
{
    // A picture gets about a row a pixel. A table gets one a unit of time, unless that makes too few or many to read.
    const int PictureRows = 600, FewestUnitRows = 10, MostUnitRows = 1000, MostOtherRows = 500;

    public Option<string> Until { get; } = Flag.Single(
        "--until", "T", "The time at which to stop. By default, when the infection has settled or cycled a few times.");

    public Option<string> Every { get; } =
        Flag.Single("--every", "dt", "The time between rows. By default 1, or a power of ten that suits.");

    public Option<string> At { get; } =
        Flag.Single("--at", "t1,t2", "The times of the rows, in place of --until and --every.");

    public IEnumerable<Symbol> Flags => [Until, Every, At];

    /// <summary>The times of the rows. Those for a picture are by default close enough for smooth curves.</summary>
    public double[] ReadTimes(VerbContext context, IReadOnlyList<IModel> models, bool forPicture)
    {
        if (context.Has(At))
        {
            return context.Value(Until) is null && context.Value(Every) is null
                ? Increasing(context.Numbers(At)!)
                : throw new ModelException(
                    "--at gives the times itself. Leave out --until and --every, or leave out --at.");
        }

        double start = models.Max(model => new BoundModel(model).Layout.StartTime);
        double until = context.Number(Until) ?? models.Max(model => Horizon.Choose(model, context.Cancellation));
        double every = forPicture && context.Value(Every) is null
            ? RoundNumbers.Below((until - start) / PictureRows)
            : ReadEvery(context, until - start);
        return OutputTimes.Every(start, until, every);
    }

    public double ReadEvery(VerbContext context, double span) => context.Number(Every) switch
    {
        null when span is <= 0 or (>= FewestUnitRows and <= MostUnitRows) => 1,
        null => Math.Pow(10, Math.Ceiling(Math.Log10(span / MostOtherRows))),
        > 0 and double every => every,
        _ => throw new ModelException($"--every must be above 0, but is {context.Value(Every)}."),
    };

    static double[] Increasing(double[] times) =>
        times.Neighbours().Where(pair => pair.Second <= pair.First).FirstOrNull() is var (before, after)
            ? throw new ModelException(Text.Of($"The times of --at must increase, but {after} follows {before}."))
            : times.Length > 0 ? times
            : throw new ModelException("--at needs at least one time, such as --at 10,20.");
}
