using EpiGen.Cli.Commands;
using EpiGen.Cli.Settings;

namespace EpiGen.Cli.Simulate;

/// <summary>The flags that say how far a run goes and when it is read.</summary>
internal sealed class TimeFlags
{
    const int PictureRows = 600;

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
        if (context.Value(At) is { } list)
        {
            return context.Value(Until) is null && context.Value(Every) is null
                ? ReadList(list)
                : throw new ModelException(
                    "--at gives the times itself. Leave out --until and --every, or leave out --at.");
        }

        double start = models.Max(model => new BoundModel(model).Layout.StartTime);
        double until = ReadUntil(context) ?? models.Max(model => Horizon.Choose(model, context.Cancellation));
        double every = forPicture && context.Value(Every) is null
            ? RoundNumbers.Below((until - start) / PictureRows)
            : ReadEvery(context, until - start);
        return OutputTimes.Every(start, until, every);
    }

    public double? ReadUntil(VerbContext context) =>
        context.Value(Until) is { } text ? ArgumentText.Number(text, Until.Name) : null;

    public double ReadEvery(VerbContext context, double span)
    {
        if (context.Value(Every) is not { } text)
        {
            return span is <= 0 or (>= 10 and <= 1000) ? 1 : Math.Pow(10, Math.Ceiling(Math.Log10(span / 500)));
        }

        return ArgumentText.Number(text, Every.Name) is > 0 and double every
            ? every
            : throw new ModelException($"--every must be above 0, but is {text}.");
    }

    double[] ReadList(string list)
    {
        double[] times = [.. ArgumentText.List(list).Select(time => ArgumentText.Number(time, At.Name))];
        for (int row = 1; row < times.Length; row++)
        {
            if (times[row] <= times[row - 1])
            {
                throw new ModelException(
                    Text.Of($"The times of --at must increase, but {times[row]} follows {times[row - 1]}."));
            }
        }

        return times.Length > 0 ? times : throw new ModelException("--at needs at least one time, such as --at 10,20.");
    }
}
