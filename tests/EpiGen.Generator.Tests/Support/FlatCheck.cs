using System.Runtime.Intrinsics;
using EpiGen.Contract;

namespace EpiGen.Generator.Tests;

/// <summary>Holds a model's flat equations, if it has them, to the bits of its lanes.</summary>
internal sealed class FlatCheck(Point point, Vector512<double>[] constants, Vector512<double>[] values) : IFlatSolver
{
    public bool WasOffered { get; private set; }

    public void Take<TFlat>()
        where TFlat : struct, IFlatEquations
    {
        WasOffered = true;
        int size = point.Layout.CompartmentCount;
        Vector512<double>[] full = [.. values], inputs = [.. values];
        Vector512<double>[] x = [.. values[..size], .. new Vector512<double>[8 - size]];
        Array.Fill(inputs, Vector512.Create(double.NaN), 0, 2 * size);
        foreach (SojournExit exit in point.Layout.Exits)
        {
            inputs[exit.Slot] = Vector512.Create(0.1 * exit.Slot);
            full[exit.Slot] = full[exit.Compartment] * inputs[exit.Slot];
        }

        point.Layout.Channels.ForEach(channel => inputs[channel.Slot] = Vector512.Create(double.NaN));
        point.Bound.System.Evaluate(constants, full);
        TFlat.Evaluate(
            constants, inputs, ref x[0], ref x[1], ref x[2], ref x[3], ref x[4], ref x[5], ref x[6], ref x[7]);
        Assert.Equal(size, TFlat.Size);
        Assert.Equal(full[size..(2 * size)], x[..size]);

        // The solver leaves the compartments that are not read stale, so no slot may depend on them.
        Vector512<double>[] stale = [.. full];
        foreach (int unread in Enumerable.Range(0, size).Where(place => (TFlat.Read >> place & 1) == 0))
        {
            stale[unread] = Vector512.Create(double.NaN);
            Assert.DoesNotContain(point.Layout.Exits, exit => exit.Compartment == unread);
        }

        point.Bound.System.Evaluate(constants, stale);
        Assert.Equal(full[size..], stale[size..]);
    }
}
