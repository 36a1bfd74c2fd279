using System.Runtime.Intrinsics;
using EpiGen.Binding;
using EpiGen.Contract;

namespace EpiGen.Generator.Tests;

/// <summary>Holds a model's Taylor series, if it has them, to its own rates a little later.</summary>
internal static class SeriesCheck
{
    const int Orders = 9;

    /// <summary>False if the series is not finite at this point, which the solver would notice too.</summary>
    public static bool Holds(Point point)
    {
        (ModelLayout layout, BoundModel bound, int width) = (point.Layout, point.Bound, Padded(point));
        if (width == 0)
        {
            return false;
        }

        double[] series = new double[(Orders + 1) * width + 8], rates = new double[width + 8];
        double[] later = [.. point.Values];
        layout.Exits.ForEach(exit => rates[exit.Slot] = 0.1 + 0.01 * exit.Slot);
        layout.Pulses.ForEach(pulse => Array.Clear(later, pulse.Slot, pulse.Count));
        Evaluate(point.Time);
        later.CopyTo(series, 0);
        double room = Math.Min(1, (bound.NextStop(point.Time) - point.Time) / 2);
        bound.FillLines(point.Time, point.Time + room, unit: 2, series, series.AsSpan(width));
        Vector512<double>[] lanes = Spread(series[..^8]);
        bound.System.Expand(layout.Constants, rates, series.AsSpan(..^8), width, Orders, length: 2);
        bound.System.Expand(
            Spread(layout.Constants.ToArray()), Spread(rates), lanes, width, Orders, Vector512.Create(2.0));

        int[] results =
            [.. Enumerable.Range(0, layout.CompartmentCount), .. layout.Channels.Select(channel => channel.Slot)];
        double[] Terms(int slot) => [.. Enumerable.Range(0, Orders).Select(order => series[order * width + slot])];
        if (!results.SelectMany(Terms).All(double.IsFinite))
        {
            return false;
        }

        // There the last term is under 1e-10 of the value, so a wrong lower one shows.
        double tau = results.Select(Terms)
            .Select(terms => Math.Pow(1e-10 * (1 + Math.Abs(terms[0])) / Math.Abs(terms[^1]), 1.0 / (Orders - 1)))
            .Append(room / 2).Append(0.01).Min();
        double Sum(int slot) => Terms(slot).Select((term, order) => term * Math.Pow(tau, order)).Sum();
        for (int compartment = 0; compartment < layout.CompartmentCount; compartment++)
        {
            later[compartment] = Sum(compartment);
        }

        Evaluate(point.Time + 2 * tau);
        for (int compartment = 0; compartment < layout.CompartmentCount; compartment++)
        {
            double slope = Enumerable.Range(1, Orders)
                .Sum(order => order * series[order * width + compartment] * Math.Pow(tau, order - 1));
            Oracle.Near(later[layout.CompartmentCount + compartment], slope / 2, 1e-9, $"the slope of {compartment}");
        }

        foreach (int slot in results)
        {
            Oracle.Near(later[slot], Sum(slot), 1e-9, $"the series of slot {slot}");
            double inLanes = Enumerable.Range(0, Orders).Sum(k => lanes[k * width + slot][5] * Math.Pow(tau, k));
            Oracle.Near(later[slot], inLanes, 1e-9, $"the series of slot {slot} in lanes");
        }

        return true;

        void Evaluate(double time)
        {
            layout.Exits.ForEach(exit => later[exit.Slot] = later[exit.Compartment] * rates[exit.Slot]);
            bound.Force(time, later);
            bound.Evaluate(later);
        }
    }

    static int Padded(Point point) => (point.Bound.System.SeriesWidth + 7) / 8 * 8;

    static Vector512<double>[] Spread(double[] numbers) => Array.ConvertAll(numbers, Vector512.Create);
}
