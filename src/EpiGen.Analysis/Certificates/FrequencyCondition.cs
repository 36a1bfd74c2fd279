namespace EpiGen.Certificates;

/// <summary>
/// Thieme and van den Driessche's (1998) Theorem 3.1. Their models have constant recruitment into one susceptible
/// class, a common death rate μ > 0, mass action into one infective class without memory, and then any linear removed
/// stages. There δS = −(1 + P̂(λ)) δI, and 1 + Re P̂(iν) > 0 for all ν proves global stability.
/// </summary>
internal static class FrequencyCondition
{
    // Ripples are followed for so many points, and up to this multiple of the loss rate, past which they are tiny.
    const int MaxPoints = 200_000, LastRipple = 1000;

    // Shares of the slowest rate: the first frequency, and that below which nothing happens, so that steps double.
    const double FirstFrequency = 1e-6, SlowFrequency = 0.01;

    // A shallower dip is not sought, and one is placed to this share of its step, which gives its depth to rounding.
    const double LeastDip = 1e-7, DipTolerance = 1e-6;

    // Constants that are read back from fluxes agree to this share.
    const double SameConstant = 1e-11;

    // A step is at most this share of the frequency, and this many radians of a ripple, so that no dip is missed.
    const double StepShare = 0.05, RipplePhase = 0.4;

    /// <summary>The infimum of 1 + Re P̂(iν), or null if the model has another form.</summary>
    public static double? Margin(SteadyModel model, double[] diseaseFree, CancellationToken cancellation)
    {
        if (model.Layout.Switches.Count > 0 || model.Layout.WeightedHistories.Exists(history => !history.OutputOnly)
            || Array.Exists(model.Stocks, stock => stock.Kind == StockKind.Transit)
            || model.Stocks.Where(stock => stock.IsInfected).ToArray() is not [{ Inflow: null } infective]
            || model.Infections.Select(arrow => arrow.From).Distinct().ToArray() is not [>= 0 and int source]
            || model.Stocks[source].Inflow is not null || DeathRate(model, source, infective.Index) is not double mu)
        {
            return null;
        }

        // The sum of the first two balances has no infection in it; a conserved total serves as well.
        ConservedTotal[] laws =
            [.. model.Structure.Laws(model, model.Structure.Active).Select(law => law with { Pivot = source })];
        var linear = Linearisation.At(model, diseaseFree);
        CharacteristicMatrix whole = linear.Matrix(linear.With(laws));
        Lu<Complex> matrix = new(whole.Size);
        double loss = model.OutOf[infective.Index].Sum(arrow => model.Gradients.Slope(arrow.Slot, infective.Slot)
            + infective.Readings.Sum(reading => reading.PerHead * model.Gradients.Slope(arrow.Slot, reading.Slot)));
        return Infimum(Value, Math.Min(mu, whole.Pace), loss + mu, whole.RippleAge, cancellation);

        double Value(double frequency)
        {
            whole.Fill(matrix, new Complex(0, frequency));
            for (int column = 0; column < whole.Size; column++)
            {
                matrix[source, column] += laws.Length == 0 ? matrix[infective.Index, column] : 0;
                matrix[infective.Index, column] = column == infective.Index ? 1 : 0;
            }

            var changes = new Complex[whole.Size];
            changes[infective.Index] = 1;
            if (!matrix.Factor())
            {
                return double.NaN;
            }

            matrix.Solve(changes);
            return -changes[source].Real;
        }
    }

    // |P̂(iν)| is at most 2 × loss/ν, which ends the search once a dip has been seen.
    static double? Infimum(Func<double, double> value, double slowest, double loss, double sharp,
        CancellationToken cancellation)
    {
        double before = 0, frequency = FirstFrequency * slowest, previous = double.PositiveInfinity;
        double current = value(frequency), least = Math.Min(1, current);
        for (int point = 0; frequency < 2 * loss / Math.Max(1 - least, LeastDip); point++)
        {
            cancellation.ThrowIfCancellationRequested();
            double step = frequency < SlowFrequency * slowest ? frequency : StepShare * frequency;
            bool followsRipples = point < MaxPoints && frequency <= LastRipple * loss;
            double after = frequency + (followsRipples ? Math.Min(step, RipplePhase / sharp) : step);
            double next = value(after);
            if (current < previous && current <= next && current - (Math.Max(previous, next) - current) < least
                && current < 1)
            {
                double dip = LineSearch.Minimum(value, Math.Max(before, frequency / 2), after, DipTolerance);
                least = Math.Min(least, value(dip));
            }

            (before, frequency, previous, current, least) = (frequency, after, current, next, Math.Min(least, next));
        }

        return double.IsNaN(least) ? null : least > 1 - SumRow.Rounding ? 1 : least;
    }

    // μ, if every flux has the paper's form with the same constants at all the states tried.
    static double? DeathRate(SteadyModel model, int source, int infective)
    {
        double[]? first = null;
        List<(double Births, double Total)> recruitment = [];
        bool[] active = model.Structure.Active;
        foreach (double[] state in StructureProbe.States(model, active))
        {
            double[] constants = [.. model.Arrows.Select(arrow => arrow.From < 0 ? 0
                : model.Flux(arrow) / state[arrow.From] / (arrow.IsInfection ? state[infective] : 1))];
            if (!(first ??= constants).Zip(constants).All(pair => pair.First >= 0 && Same(pair.First, pair.Second))
                || model.Arrows.Any(arrow => model.Flux(arrow) != 0
                    && (arrow.From < 0
                        ? arrow.To != source && arrow.To < model.CompartmentCount && active[arrow.To]
                        : arrow.From == source && !arrow.IsInfection && !IsDeath(arrow))))
            {
                return null;
            }

            double births = model.Into[source].Where(arrow => arrow.From < 0).Sum(model.Flux);
            recruitment.Add((births, state.Take(model.CompartmentCount).Sum()));
        }

        if (recruitment.Count < 3)
        {
            return null;
        }

        // Only deaths at all ages can make up μ: rates, and exponential waits.
        double[] deaths = new double[model.Count];
        foreach ((Arrow arrow, double perHead) in model.Arrows.Zip(first!)
            .Where(pair => pair.First.From >= 0 && IsDeath(pair.First)))
        {
            deaths[arrow.From] += arrow.IsDiscounted || model.Stocks[arrow.From].Inflow is null ? perHead : 0;
        }

        double mu = deaths[source];
        bool isConstant = recruitment.All(sample => Same(sample.Births, recruitment[0].Births))
            || (recruitment.All(sample => Same(sample.Births, mu * sample.Total))
                && model.Structure.Laws(model, active).Length == 1);
        return mu > 0 && isConstant && recruitment[0].Births > 0
            && Enumerable.Range(0, model.CompartmentCount)
                .All(stock => !active[stock] || deaths[stock] >= mu * (1 - SumRow.Rounding))
            ? mu
            : null;

        bool IsDeath(Arrow arrow) => arrow.To < 0 || !active[arrow.To];
    }

    static bool Same(double first, double second) => Math.Abs(first - second) <= SameConstant * Math.Abs(first);
}
