using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiGen.Contract;

namespace EpiGen.Solving;

/// <summary>Plain iteration for a small model, with its equations inlined and its compartments in registers.</summary>
internal abstract class FlatPasses
{
    /// <summary>Iterates the compartments at the nodes, and fills no other slot. False if they do not settle.</summary>
    public abstract bool Run(ReadOnlySpan<ShiftedIntegral> integrals, ReadOnlySpan<Lanes> constants,
        Span<Lanes> nodes, double length, double settled);

    public sealed class Choice : FlatChoice<FlatPasses>
    {
        protected override FlatPasses Create<TFlat>() => new FlatPasses<TFlat>();
    }
}

internal sealed class FlatPasses<TFlat> : FlatPasses
    where TFlat : struct, IFlatEquations
{
    public override bool Run(ReadOnlySpan<ShiftedIntegral> integrals, ReadOnlySpan<Lanes> constants,
        Span<Lanes> nodes, double length, double settled)
    {
        // The size is a constant to the compiler, which drops the lines past it.
        int size = TFlat.Size;
        integrals = integrals[..size];
        Lanes step = Vector512.Create(length), share = Vector512.Create(settled);
        Lanes x0 = nodes[0], x1 = size > 1 ? nodes[1] : default;
        Lanes x2 = size > 2 ? nodes[2] : default, x3 = size > 3 ? nodes[3] : default;
        Lanes x4 = size > 4 ? nodes[4] : default, x5 = size > 5 ? nodes[5] : default;
        Lanes x6 = size > 6 ? nodes[6] : default, x7 = size > 7 ? nodes[7] : default;
        for (int pass = 0; pass < PlainIteration.MostPasses; pass++)
        {
            Lanes f0 = x0, f1 = x1, f2 = x2, f3 = x3, f4 = x4, f5 = x5, f6 = x6, f7 = x7, excess = Lanes.Zero;
            TFlat.Evaluate(constants, nodes, ref f0, ref f1, ref f2, ref f3, ref f4, ref f5, ref f6, ref f7);
            x0 = Next(in integrals[0], x0, f0, step, share, ref nodes[0], ref excess);
            x1 = size > 1 ? Next(in integrals[1], x1, f1, step, share, ref nodes[1], ref excess) : x1;
            x2 = size > 2 ? Next(in integrals[2], x2, f2, step, share, ref nodes[2], ref excess) : x2;
            x3 = size > 3 ? Next(in integrals[3], x3, f3, step, share, ref nodes[3], ref excess) : x3;
            x4 = size > 4 ? Next(in integrals[4], x4, f4, step, share, ref nodes[4], ref excess) : x4;
            x5 = size > 5 ? Next(in integrals[5], x5, f5, step, share, ref nodes[5], ref excess) : x5;
            x6 = size > 6 ? Next(in integrals[6], x6, f6, step, share, ref nodes[6], ref excess) : x6;
            x7 = size > 7 ? Next(in integrals[7], x7, f7, step, share, ref nodes[7], ref excess) : x7;
            if (excess.ExtractMostSignificantBits() == 0)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Lanes Next(in ShiftedIntegral integral, Lanes sizes, Lanes changes, Lanes step, Lanes settled,
        ref Lanes node, ref Lanes excess)
    {
        Lanes scratch = default, next = integral.Next(sizes, changes, step, ref scratch);
        excess |= Convergence.Replace(ref node, next, integral.Floor, settled);
        return next;
    }
}
