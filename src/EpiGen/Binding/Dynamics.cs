namespace EpiGen.Binding;

/// <summary>A bound model in which exponential waits are plain rates, so that they need no history.</summary>
internal sealed class Dynamics
{
    public Dynamics(IModel model)
    {
        Model = new BoundModel(model);
        Exits.Find(Layout);
    }

    public BoundModel Model { get; }

    public ModelLayout Layout => Model.Layout;

    public ExponentialExits Exits { get; } = new();

    /// <summary>Whether the compartments' rates of change depend on their past, and not just on their sizes.</summary>
    public bool HasMemory
    {
        get
        {
            bool found = Exits.All.Length < Layout.Exits.Count;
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

    /// <inheritdoc cref="ExponentialExits.IsAgeDependent"/>
    public bool IsAgeDependent(int compartment) => Exits.IsAgeDependent(compartment);

    public void Bind(IModel model)
    {
        Model.Bind(model);
        Exits.Find(Layout);
    }

    /// <inheritdoc cref="BoundModel.Evaluate"/>
    public void Evaluate(Span<double> values)
    {
        Exits.Fill(values);
        Model.Evaluate(values);
    }

    /// <inheritdoc cref="BoundModel.Settle"/>
    public void Settle(Span<double> values)
    {
        Exits.Fill(values);
        Model.Settle(values);
    }

    /// <inheritdoc cref="BoundModel.Differentiate"/>
    public void Differentiate(ReadOnlySpan<double> values, Partials partials)
    {
        partials.Clear();
        Exits.Differentiate(partials);
        Model.System.Differentiate(Layout.Constants, values, partials);
    }
}
