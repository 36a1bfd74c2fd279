namespace EpiGen.Binding;

/// <summary>An exit that is a plain rate, since every wait in its compartment is exponential.</summary>
internal readonly record struct MemorylessExit(int Slot, int Compartment, double Rate);

/// <summary>A bound model in which exponential waits are plain rates, so that they need no history.</summary>
internal sealed class Dynamics
{
    readonly List<MemorylessExit> exits = [];
    bool[] isAgeDependent = [];

    public Dynamics(IModel model)
    {
        Model = new BoundModel(model);
        FindMemorylessExits();
    }

    public BoundModel Model { get; }

    public ModelLayout Layout => Model.Layout;

    public ReadOnlySpan<MemorylessExit> MemorylessExits => exits.Span();

    /// <summary>Whether the compartments' rates of change depend on their past, and not just on their sizes.</summary>
    public bool HasMemory
    {
        get
        {
            bool found = exits.Count < Layout.Exits.Count;
            foreach (WeightedHistory weighted in Layout.WeightedHistories)
            {
                found |= !weighted.OutputOnly;
            }

            foreach (DelayedHistory delayed in Layout.DelayedHistories)
            {
                found |= !delayed.OutputOnly;
            }

            return found;
        }
    }

    /// <summary>Whether the chance of leaving a compartment depends on the time spent in it.</summary>
    public bool IsAgeDependent(int compartment) => isAgeDependent[compartment];

    public void Bind(IModel model)
    {
        Model.Bind(model);
        FindMemorylessExits();
    }

    /// <inheritdoc cref="BoundModel.Evaluate"/>
    public void Evaluate(Span<double> values)
    {
        FillExits(values);
        Model.Evaluate(values);
    }

    /// <inheritdoc cref="BoundModel.Settle"/>
    public void Settle(Span<double> values)
    {
        FillExits(values);
        Model.Settle(values);
    }

    /// <inheritdoc cref="BoundModel.Differentiate"/>
    public void Differentiate(ReadOnlySpan<double> values, Partials partials)
    {
        partials.Clear();
        foreach (MemorylessExit exit in MemorylessExits)
        {
            partials.Add(exit.Slot, exit.Compartment, exit.Rate);
        }

        Model.System.Differentiate(Layout.Constants, values, partials);
    }

    void FillExits(Span<double> values)
    {
        foreach (MemorylessExit exit in MemorylessExits)
        {
            values[exit.Slot] = exit.Rate * values[exit.Compartment];
        }
    }

    void FindMemorylessExits()
    {
        Buffers.Cleared(ref isAgeDependent, Layout.CompartmentCount);
        exits.Clear();
        foreach (ref readonly SojournExit exit in Layout.Exits.Span())
        {
            isAgeDependent[exit.Compartment] |= !exit.Sojourn.IsExponential(out double rate) || double.IsInfinity(rate);
        }

        foreach (ref readonly SojournExit exit in Layout.Exits.Span())
        {
            if (!isAgeDependent[exit.Compartment] && exit.Sojourn.IsExponential(out double rate))
            {
                exits.Add(new(exit.Slot, exit.Compartment, rate));
            }
        }
    }
}
