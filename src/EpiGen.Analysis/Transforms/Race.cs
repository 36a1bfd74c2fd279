namespace EpiGen.Transforms;

/// <summary>The waits that compete to end a stay. The exponential ones are summed into one rate.</summary>
internal sealed record Race
{
    // An instant wait would leave its compartment no size to solve for.
    static readonly Sojourn Instant = Sojourn.Fixed(1e-13);

    public Race(IEnumerable<Sojourn> sojourns)
    {
        Sojourn[] all = [.. sojourns];
        Rates = Array.ConvertAll(all, sojourn => sojourn.IsExponential(out double rate) ? rate : (double?)null);
        Runners = [.. all.Where((_, wait) => Rates[wait] is null).Select(each => each.Scale > 0 ? each : Instant)];
        Rate = Rates.Sum() ?? 0;
    }

    /// <summary>For each wait its rate per head, which holds whatever it races; null for a runner.</summary>
    public double?[] Rates { get; }

    public double Rate { get; }

    /// <summary>The waits that are not exponential, in their order.</summary>
    public Sojourn[] Runners { get; }

    /// <summary>Whether some runner ends the stay in a finite mean time.</summary>
    public bool IsFinite => Array.Exists(Runners, runner => runner.Survival(double.PositiveInfinity) == 0
        && (double.IsFinite(runner.End) || double.IsFinite(runner.Mean)));

    /// <summary>A typical length of stay; 1 if there is none.</summary>
    public double Scale =>
        Runners.Select(each => each.Scale).Append(1 / Rate).Min() is double least && double.IsFinite(least) ? least : 1;

    /// <summary>Whether the runners' survival falls more slowly than any exponential.</summary>
    public bool IsHeavy => Runners.Length > 0 && Array.TrueForAll(Runners, runner => runner.HasHeavyTail);

    /// <summary>The chance that no runner has finished, leaving one out.</summary>
    public double Survival(double age, int without = -1)
    {
        double survival = 1;
        for (int runner = 0; runner < Runners.Length; runner++)
        {
            survival *= runner == without ? 1 : Runners[runner].Survival(age);
        }

        return survival;
    }

    public bool Equals(Race? other) =>
        other is not null && Rate == other.Rate && Runners.AsSpan().SequenceEqual(other.Runners);

    public override int GetHashCode() => HashCode.Combine(Rate, Runners.FirstOrDefault());
}
