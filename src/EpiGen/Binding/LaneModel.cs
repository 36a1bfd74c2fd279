namespace EpiGen.Binding;

/// <summary>A model's numbers on eight lanes: one instance in all, or one of the same structure in each.</summary>
internal sealed class LaneModel
{
    readonly Aligned<Lanes> constants = new(), exitRates = new();
    Dynamics first = null!;

    public ReadOnlySpan<Lanes> Constants => constants.Span;

    /// <summary>Puts an instance in every lane.</summary>
    public void Load(Dynamics model)
    {
        first = model;
        ReadOnlySpan<double> values = model.Layout.Constants;
        Span<Lanes> vectors = constants.Resize(values.Length), rates = exitRates.Resize(model.Exits.All.Length);
        for (int index = 0; index < values.Length; index++)
        {
            vectors[index] = Vector512.Create(values[index]);
        }

        for (int index = 0; index < rates.Length; index++)
        {
            rates[index] = Vector512.Create(model.Exits.All[index].Rate);
        }
    }

    /// <summary>Puts another instance in one lane.</summary>
    public void Load(Dynamics model, int lane)
    {
        constants.Span.SetLane(lane, model.Layout.Constants);
        for (int index = 0; index < exitRates.Span.Length; index++)
        {
            exitRates.Span[index].At(lane) = model.Exits.All[index].Rate;
        }
    }

    /// <summary>Puts each exit's rate per head in its slot.</summary>
    public void WriteRates(Span<Lanes> rates)
    {
        for (int index = 0; index < exitRates.Span.Length; index++)
        {
            rates[first.Exits.All[index].Slot] = exitRates.Span[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FillExits(Span<Lanes> values) => ExponentialExits.Fill(first.Exits.All, exitRates.Span, values);
}
