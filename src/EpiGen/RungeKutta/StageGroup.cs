namespace EpiGen.RungeKutta;

/// <summary>All that a step knows of four columns.</summary>
internal struct StageGroup
{
    public StageRates Rates;
    public FourColumns Start, End, Error;

    /// <summary>A stage's compartments. The newest rates are added last, so that little has to wait for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourColumns Input(int stage, Lanes step, in FourColumns newest)
    {
        FourColumns older = Sum(Dop853.Older[stage]), input = Start;
        input.Add(in older, step);
        input.Add(in newest, step * Dop853.Newest[stage]);
        if (stage == Dop853.EndStage)
        {
            End = input;
        }

        return input;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourColumns Sum(StageWeights weights)
    {
        FourColumns sum = Rates[0].Times(Vector512.Create(weights.First));
        ref FourColumns rate = ref Unsafe.Add(ref Rates[0], weights.From);
        foreach (ref double weight in weights.Rest.AsSpan())
        {
            sum.Add(in rate, Vector512.Create(weight));
            rate = ref Unsafe.Add(ref rate, 1);
        }

        return sum;
    }
}

[InlineArray(Dop853.StageCount)]
internal struct StageRates
{
    FourColumns first;
}
