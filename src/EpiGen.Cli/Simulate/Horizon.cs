namespace EpiGen.Cli.Simulate;

/// <summary>Chooses how far to run a model, from the total of the infected in a run over doubling spans.</summary>
internal static class Horizon
{
    // The spans cover every unit of time in use. A few waves show a cycle, and a run is not kept waiting for more.
    const double FirstSpan = 1.0 / 256, LastSpan = 1e7, SpanIfNothingHappens = 100;
    const int SamplesPerSpan = 128, EnoughPeaks = 7, EnoughSteps = 50_000;

    // A run goes on by these factors past its last pulse and its last change, so that their effect is seen.
    const double PastPulse = 1.2, PastChange = 1.15;

    // Shares: a total that moves by less is the solver's error, and a rise by less of the range is no take-off.
    const double LeastRange = 1e-4, LeastRise = 1e-6;

    /// <summary>The share of its whole range within which the total counts as still.</summary>
    const double Still = 0.005;

    /// <summary>
    /// An infection may return from a deep trough, so it must stay still for this many times as long as it moved.
    /// </summary>
    const double Quiet = 6;

    public static double Choose(IModel model, CancellationToken cancellation)
    {
        var run = new RunDriver(model);
        double start = run.Time;
        int[] watched = WatchedColumns(run.Shape);
        double lastPulse =
            run.Model.Layout.PulseTimes.Select(time => time - start).Where(span => span < LastSpan).Append(0).Max();
        List<(double Age, double Total)> samples = [(0, Total(run.Compartments, watched))];
        for (double span = FirstSpan; span < LastSpan && run.Steps < EnoughSteps; span *= 2)
        {
            double from = samples[^1].Age;
            try
            {
                for (int sample = 1; sample <= SamplesPerSpan; sample++)
                {
                    double age = double.Lerp(from, span, (double)sample / SamplesPerSpan);
                    run.AdvanceTo(start + age, cancellation);
                    samples.Add((age, Total(run.Compartments, watched)));
                }
            }
            catch (ComputationException) when (RangeOf(samples) > 0 && from > 2 * SpanOfChange(samples))
            {
                break;
            }
            catch (ComputationException failure)
            {
                throw new ComputationException($"{failure.Message} Give --until to stop before that.", failure);
            }

            if (span > lastPulse && SpanThatShowsAll(samples) is { } enough)
            {
                return start + RoundNumbers.Above(Math.Max(enough, PastPulse * lastPulse));
            }
        }

        return start + (RangeOf(samples) > 0
            ? Math.Min(RoundNumbers.Above(SpanOfChange(samples)), samples[^1].Age)
            : SpanIfNothingHappens);
    }

    static int[] WatchedColumns(ModelShape shape)
    {
        int[] compartments = [.. shape.MembersOf(MemberKind.Compartment)];
        int[] infected = [.. compartments.Where(member => shape.Member(member).IsInfected)];
        return [.. (infected.Length > 0 ? infected : compartments.Take(1)).SelectMany(shape.ColumnsOf)];
    }

    static double Total(ReadOnlySpan<double> sizes, int[] columns)
    {
        double total = 0;
        foreach (int column in columns)
        {
            total += sizes[column];
        }

        return total;
    }

    static double? SpanThatShowsAll(List<(double Age, double Total)> samples)
    {
        double range = RangeOf(samples);
        if (range == 0)
        {
            return null;
        }

        double final = samples[^1].Total;
        double middle = samples[^(SamplesPerSpan / 2 + 1)].Total;
        double rise = final - middle;
        bool isTakingOff = rise > LeastRise * range && rise >= middle - samples[^(SamplesPerSpan + 1)].Total;
        int[] peaks = [.. RunRows.PeakEnds(samples.Select(sample => sample.Total), Still * range)];
        return peaks.Length >= EnoughPeaks ? samples[peaks[EnoughPeaks - 1]].Age
            : Quiet * SpanOfChange(samples) < samples[^1].Age && !isTakingOff ? SpanOfChange(samples)
            : null;
    }

    /// <summary>A little more than the time after which the total stays still.</summary>
    static double SpanOfChange(List<(double Age, double Total)> samples)
    {
        double noise = Still * RangeOf(samples);
        int last = samples.FindLastIndex(sample => Math.Abs(sample.Total - samples[^1].Total) > noise);
        return PastChange * samples[last + 1].Age;
    }

    static double RangeOf(List<(double Age, double Total)> samples)
    {
        (double least, double most) = (samples.Min(sample => sample.Total), samples.Max(sample => sample.Total));
        return most - least > LeastRange * most ? most - least : 0;
    }
}
