namespace EpiGen.RungeKutta;

/// <summary>The stages of a small model, with its equations inlined.</summary>
internal abstract class FlatStages
{
    /// <summary>Computes all stages after the first, for the compartments alone.</summary>
    public abstract void Run(
        Span<StageGroup> groups, ReadOnlySpan<Lanes> constants, ReadOnlySpan<Lanes> values, in Lanes step);

    public sealed class Choice : FlatChoice<FlatStages>
    {
        protected override FlatStages Create<TFlat>() => new FlatStages<TFlat>();
    }
}

internal sealed class FlatStages<TFlat> : FlatStages
    where TFlat : struct, IFlatEquations
{
    public override void Run(
        Span<StageGroup> groups, ReadOnlySpan<Lanes> constants, ReadOnlySpan<Lanes> values, in Lanes step)
    {
        ref StageGroup first = ref groups[0], second = ref groups[TFlat.Size > FourColumns.Count ? 1 : 0];
        FourColumns low = first.Rates[0], high = second.Rates[0];
        Lanes length = step;
        for (int stage = 1; stage < Dop853.StageCount; stage++)
        {
            low = first.Input(stage, length, low);
            if (TFlat.Size > FourColumns.Count)
            {
                high = second.Input(stage, length, high);
            }

            TFlat.Evaluate(constants, values, ref low.A, ref low.B, ref low.C, ref low.D,
                ref high.A, ref high.B, ref high.C, ref high.D);
            first.Rates[stage] = low;
            if (TFlat.Size > FourColumns.Count)
            {
                second.Rates[stage] = high;
            }
        }
    }
}
