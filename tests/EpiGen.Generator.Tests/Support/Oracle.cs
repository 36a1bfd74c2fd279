using System.Runtime.Intrinsics;
using EpiGen.Contract;

namespace EpiGen.Generator.Tests;

/// <summary>What must hold for the generated code of any model.</summary>
internal static class Oracle
{
    public static void Near(double expected, double actual, double tolerance = 1e-11, string what = "the value") =>
        Assert.True(
        expected == actual || Math.Abs(expected - actual) <= tolerance * (1 + Math.Abs(expected)),
        $"Expected {expected:R} for {what}, but got {actual:R}.");

    /// <summary>Fluxes, outputs, sojourns and pulses equal their members as plain C#.</summary>
    public static void MatchesPlainCSharp(Point point)
    {
        ModelLayout layout = point.Layout;

        // A member without indices has one value, which shares may split over many elements.
        int SourceOf(Channel channel) => point.IsIndexed(channel.Member) ? channel.Element : 0;

        foreach (var split in layout.Channels.GroupBy(channel => (channel.Member, SourceOf(channel), channel.From)))
        {
            (int member, int element, int from) = split.Key;
            ModelMember declared = layout.Info.Members[member];
            bool isSplit = declared.Transfers.Any(transfer => transfer.Share is not null);
            object plain = point.Plain(member, element);
            if (declared.Kind is MemberKind.Flow or MemberKind.Rate)
            {
                double expected = (double)plain * (declared.Kind == MemberKind.Rate ? point.Values[from] : 1) * (isSplit
                    ? 1
                    : split.Count());
                Near(expected, split.Sum(channel => point.Values[channel.Slot]), what: declared.Name);
            }
            else if (plain is double amount)
            {
                int source = split.First().Source;
                Pulse pulse = layout.Pulses.First(pulse => source >= pulse.Slot && source < pulse.Slot + pulse.Count);
                Near(amount, point.Values[pulse.AmountSlot + source - pulse.Slot], what: declared.Name);
            }
            else
            {
                SojournExit exit = layout.Exits.Single(exit => exit.Slot == split.First().Source);
                Assert.Equal((from, ((Sojourn)plain).Mean), (exit.Compartment, exit.Sojourn.Mean));
            }
        }

        foreach (int output in layout.Shape.MembersOf(MemberKind.Output))
        {
            for (int element = 0; element < layout.Shape.CountOf(output); element++)
            {
                Near((double)point.Plain(output, element), point.Values[layout.SlotOf(output) + element],
                    what: layout.Info.Members[output].Name);
            }
        }
    }

    /// <summary>Net changes, inflows and discounts are the sums of their channels, and sojourns lose nobody.</summary>
    public static void Balances(Point point)
    {
        (ModelLayout layout, double[] values) = (point.Layout, point.Values);
        double Total(Func<Channel, bool> test) => layout.Channels.Where(test).Sum(channel => values[channel.Slot]);

        for (int slot = 0; slot < layout.CompartmentCount; slot++)
        {
            Near(Total(channel => channel.To == slot) - Total(channel => channel.From == slot),
                values[layout.CompartmentCount + slot], 1e-9);
        }

        foreach ((int slot, int inflow, int discount) in layout.TimedCompartments)
        {
            Near(Total(channel => channel.To == slot), values[inflow]);
            Near(Total(channel => channel.From == slot && channel.Source < 0), discount < 0
                ? 0
                : values[discount] * values[slot]);
        }

        layout.Exits.ForEach(exit => Near(values[exit.Slot], Total(channel => channel.Source == exit.Slot)));
        Assert.Equal(
            layout.Exits.Select(exit =>
                exit.Compartment).Union(layout.WeightedHistories.Select(history => history.Compartment)).Order(),
            layout.TimedCompartments.Select(timed => timed.Compartment).Order());
    }

    public static void SlopesMatchDifferences(Point point)
    {
        ModelLayout layout = point.Layout;
        int[] results =
        [
            .. Enumerable.Range(layout.CompartmentCount, layout.CompartmentCount),
            .. layout.Channels.Select(channel => channel.Slot),
            .. layout.TimedCompartments.SelectMany(timed => new[] { timed.InflowSlot, timed.DiscountSlot })
                .Where(slot => slot >= 0),
            .. layout.DelayedHistories.Select(history => history.SignalSlot),
            .. layout.Switches.Select(comparison => comparison.GapSlot),
        ];
        foreach (int input in point.Inputs)
        {
            double step = 1e-6 * (1 + Math.Abs(point.Values[input]));
            double[] Moved(double by)
            {
                double[] values = [.. point.Values];
                values[input] += by;
                point.Bound.Evaluate(values);
                return values;
            }

            (double[] above, double[] below, double[] slopes) = (Moved(step), Moved(-step), point.Slopes(input));
            foreach (int slot in results)
            {
                double rounding = 1e-13 * Math.Abs(point.Values[slot]) / step;
                Near((above[slot] - below[slot]) / (2 * step), slopes[slot], 1e-5 + rounding,
                    $"slot {slot} by slot {input}");
            }
        }
    }

    /// <summary>Each lane gives what its own point gives alone, though all run on the first point's system.</summary>
    public static void LanesMatchScalars(IReadOnlyList<Point> points)
    {
        Vector512<double>[] Pack(Func<Point, double[]> numbers)
        {
            double[][] lanes = [.. Enumerable.Range(0, 8).Select(lane => numbers(points[lane % points.Count]))];
            return [.. lanes[0].Select((_, slot) => Vector512.Create(lanes.Select(lane => lane[slot]).ToArray()))];
        }

        ModelLayout layout = points[0].Layout;
        HashSet<int> inputs =
            [.. points[0].Inputs, .. layout.ForcingSlots, .. layout.Switches.Select(comparison => comparison.Slot)];
        Vector512<double>[] values =
            Pack(point => [.. point.Values.Select((value, slot) => inputs.Contains(slot) ? value : double.NaN)]);
        Vector512<double>[] constants = Pack(point => point.Layout.Constants.ToArray()), totals = [.. values];
        points[0].Bound.System.Evaluate(constants, values);
        if (points[0].Bound.System.TryEvaluateTotals(constants, totals))
        {
            TotalsMatch(layout, Pack(point => point.Values), values, totals);
        }

        foreach (int slot in Enumerable.Range(0, 2 * layout.CompartmentCount)
            .Concat(layout.Channels.Select(channel => channel.Slot))
            .Concat(layout.Switches.Select(comparison => comparison.GapSlot))
            .Concat(layout.DelayedHistories.Select(history => history.SignalSlot)))
        {
            for (int lane = 0; lane < 8; lane++)
            {
                Near(points[lane % points.Count].Values[slot], values[slot][lane], 1e-10,
                    $"slot {slot} in lane {lane}");
            }
        }
    }

    /// <summary>The short evaluation gives what the scalars do in every slot of the full one, but for fluxes.</summary>
    static void TotalsMatch(
        ModelLayout layout, Vector512<double>[] scalars, Vector512<double>[] values, Vector512<double>[] totals)
    {
        // The slots of missing channels lie among the others, and hold 0.
        HashSet<int> fluxes = [.. layout.Channels.Select(channel => channel.Slot)];
        for (int slot = 0; slot < values.Length; slot++)
        {
            bool maySkip = fluxes.Contains(slot) || (slot >= 2 * layout.CompartmentCount && values[slot] == default);
            for (int lane = 0; lane < 8; lane++)
            {
                if (!(double.IsNaN(totals[slot][lane]) && (maySkip || double.IsNaN(values[slot][lane]))))
                {
                    Near(scalars[slot][lane], totals[slot][lane], 1e-10, $"slot {slot} in lane {lane} of the totals");
                }
            }
        }
    }

    /// <summary>All of the above, at random points.</summary>
    public static void Holds(IModel model, int pointCount = 8, bool isPlainCSharp = true)
    {
        Random random = new(1);
        Point[] points = [.. Enumerable.Range(0, pointCount).Select(_ => Point.Random(model, random))];
        foreach (Point point in points)
        {
            if (isPlainCSharp)
            {
                MatchesPlainCSharp(point);
            }

            foreach (int input in point.Inputs.Skip(point.Layout.CompartmentCount))
            {
                point.Values[input] = 0.1 + random.NextDouble();
            }

            point.Update();
            Balances(point);
            SlopesMatchDifferences(point);
            SeriesCheck.Holds(point);
        }

        LanesMatchScalars(points);
    }
}
