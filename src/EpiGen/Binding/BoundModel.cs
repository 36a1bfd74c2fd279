namespace EpiGen.Binding;

/// <summary>An instance read into its equations: what solvers and analysis work on. For one thread at a time.</summary>
internal sealed class BoundModel
{
    public BoundModel(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        System = model.CreateSystem();
        Layout = new ModelLayout(model.Info);
        Bind(model);
    }

    public ModelSystem System { get; }

    public ModelLayout Layout { get; }

    string Culprit => $"the code of {System.RunningMember ?? Layout.Info.Name}";

    /// <summary>Reads another instance of the same class, reusing all memory.</summary>
    public void Bind(IModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        Layout.Clear();
        System.RunningMember = null;
        try
        {
            System.Bind(model, Layout);
        }
        catch (Exception failure) when (failure is not (ModelException or OutOfMemoryException))
        {
            throw new ModelException(
                $"{Layout.Info.Name} could not be set up, as {Culprit} threw: {failure.Message}", failure);
        }
    }

    /// <summary>Evaluates with the switches as they stand.</summary>
    public void Evaluate(Span<double> values) => System.Evaluate(Layout.Constants, values);

    /// <summary>Evaluates with each switch set as its own comparison says, which is what plain C# would give.</summary>
    /// <remarks>Those that are given a position keep it.</remarks>
    public void Settle(Span<double> values, bool?[]? positions = null)
    {
        // A gap may depend on other switches, but never on its own, so each pass settles at least one more.
        for (int pass = 0; pass <= Layout.Switches.Count; pass++)
        {
            Evaluate(values);
            bool changed = false;
            for (int index = 0; index < Layout.Switches.Count; index++)
            {
                StateSwitch comparison = Layout.Switches[index];
                double position = positions?[index] ?? comparison.IsOn(values[comparison.GapSlot]) ? 1 : 0;
                changed |= values[comparison.Slot] != position;
                values[comparison.Slot] = position;
            }

            if (!changed)
            {
                return;
            }
        }
    }

    /// <summary>Records the derivatives at values that have just been evaluated.</summary>
    public void Differentiate(ReadOnlySpan<double> values, Partials partials)
    {
        partials.Clear();
        System.Differentiate(Layout.Constants, values, partials);
    }

    public void Force(double time, Span<double> values)
    {
        if (Layout.ForcingSlots.Count > 0)
        {
            try
            {
                System.Force(time, Layout.Constants, values);
            }
            catch (Exception failure) when (failure is not OutOfMemoryException)
            {
                throw ThrewAt(time, failure);
            }
        }
    }

    /// <summary>Fills the lines of a series and their changes over a unit, from two times between stops.</summary>
    public void FillLines(double time, double later, double unit, Span<double> levels, Span<double> changes)
    {
        try
        {
            System.ForceLines(time, Layout.Constants, levels);
            System.ForceLines(later, Layout.Constants, changes);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw ThrewAt(time, failure);
        }

        double scale = later > time ? unit / (later - time) : 0;
        for (int place = Layout.SlotCount, end = System.SeriesWidth; place < end; place++)
        {
            changes[place] = (changes[place] - levels[place]) * scale;
        }
    }

    public double NextStop(double after)
    {
        try
        {
            return System.NextStop(after, Layout.Constants);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw ThrewAt(after, failure);
        }
    }

    /// <summary>Fills the outputs, or else the amounts of the member that is given as a pulse.</summary>
    public void Observe(double time, Span<double> values, int? pulse = null)
    {
        try
        {
            if (pulse is int member)
            {
                System.ObservePulse(member, time, Layout.Constants, values);
            }
            else
            {
                System.Observe(time, Layout.Constants, values);
            }
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            throw ThrewAt(time, failure);
        }
    }

    ComputationException ThrewAt(double time, Exception failure) =>
        new(Text.Of($"At time {time:G6}, {Culprit} threw: {failure.Message}"), failure);
}
