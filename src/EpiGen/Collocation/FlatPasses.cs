using static EpiGen.Collocation.CollocationTuning;

namespace EpiGen.Collocation;

/// <summary>Plain iteration for a small model, with its equations inlined and its compartments in registers.</summary>
internal abstract class FlatPasses
{
    /// <summary>
    /// Iterates the compartments that are read, and fills no other slot. Returns the passes before the one that
    /// settled, or <see cref="Iteration.MostPasses"/>. The first <paramref name="ahead"/> passes are not checked.
    /// </summary>
    public abstract int Run(ReadOnlySpan<ShiftedIntegral> integrals, ReadOnlySpan<Lanes> constants,
        Span<Lanes> nodes, double length, double settled, int ahead);

    public sealed class Choice : FlatChoice<FlatPasses>
    {
        protected override FlatPasses Create<TFlat>() => new FlatPasses<TFlat>();
    }
}

internal sealed class FlatPasses<TFlat> : FlatPasses
    where TFlat : struct, IFlatEquations
{
    public override int Run(ReadOnlySpan<ShiftedIntegral> integrals, ReadOnlySpan<Lanes> constants,
        Span<Lanes> nodes, double length, double settled, int ahead)
    {
        integrals = integrals[..TFlat.Size];
        Lanes step = Vector512.Create(length), share = Vector512.Create(settled);
        Lanes x0 = Load(0, nodes), x1 = Load(1, nodes), x2 = Load(2, nodes), x3 = Load(3, nodes);
        Lanes x4 = Load(4, nodes), x5 = Load(5, nodes), x6 = Load(6, nodes), x7 = Load(7, nodes);
        int pass = 0;
        for (; pass < Iteration.MostPasses; pass++)
        {
            Lanes f0 = x0, f1 = x1, f2 = x2, f3 = x3, f4 = x4, f5 = x5, f6 = x6, f7 = x7;
            TFlat.Evaluate(constants, nodes, ref f0, ref f1, ref f2, ref f3, ref f4, ref f5, ref f6, ref f7);
            f0 = Next(0, integrals, x0, f0, step);
            f1 = Next(1, integrals, x1, f1, step);
            f2 = Next(2, integrals, x2, f2, step);
            f3 = Next(3, integrals, x3, f3, step);
            f4 = Next(4, integrals, x4, f4, step);
            f5 = Next(5, integrals, x5, f5, step);
            f6 = Next(6, integrals, x6, f6, step);
            f7 = Next(7, integrals, x7, f7, step);
            if (pass >= ahead)
            {
                Lanes excess = Store(0, integrals, x0, f0, share, nodes) | Store(1, integrals, x1, f1, share, nodes)
                    | Store(2, integrals, x2, f2, share, nodes) | Store(3, integrals, x3, f3, share, nodes)
                    | Store(4, integrals, x4, f4, share, nodes) | Store(5, integrals, x5, f5, share, nodes)
                    | Store(6, integrals, x6, f6, share, nodes) | Store(7, integrals, x7, f7, share, nodes);
                if (excess.ExtractMostSignificantBits() == 0)
                {
                    break;
                }
            }

            (x0, x1, x2, x3) = (f0, f1, f2, f3);
            (x4, x5, x6, x7) = (f4, f5, f6, f7);
        }

        return pass;
    }

    // This is a constant to the compiler, which drops all work on the other places.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IsRead(int place) => (TFlat.Read >> place & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Load(int place, Span<Lanes> nodes) => IsRead(place) ? nodes[place] : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Next(int place, ReadOnlySpan<ShiftedIntegral> integrals, Lanes sizes, Lanes changes, Lanes step)
    {
        Lanes scratch = default;
        return IsRead(place) ? integrals[place].Next(sizes, changes, step, ref scratch) : default;
    }

    /// <summary>Stores the next iterate, and marks the nodes at which it does not agree with the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Store(int place, ReadOnlySpan<ShiftedIntegral> integrals, Lanes sizes, Lanes next, Lanes settled,
        Span<Lanes> nodes)
    {
        if (!IsRead(place))
        {
            return default;
        }

        nodes[place] = next;
        return Convergence.Excess(sizes, next, sizes[Radau.Last], integrals[place].Floor, settled);
    }
}
