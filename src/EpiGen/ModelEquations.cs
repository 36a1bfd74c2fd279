namespace EpiGen;

/// <summary>
/// The differential equations of a model without memory, for your own solver. Compartments are in order of declaration,
/// arrays row by row. Pulses are not part of them. Calls allocate nothing; use it from one thread at a time.
/// </summary>
public sealed class ModelEquations
{
    readonly Dynamics dynamics;
    readonly Partials partials = new();
    readonly double[] slots, changes, initial;

    internal ModelEquations(IModel model)
    {
        dynamics = new Dynamics(model);
        if (dynamics.HasMemory)
        {
            throw new ModelException(
                $"{model.Info.Name} has memory (a wait that is not exponential, or a History in a rate), so "
                + "it is no system of ordinary differential equations. Use Simulate or Start.");
        }

        ModelLayout layout = dynamics.Layout;
        (slots, changes, initial) = (new double[layout.SlotCount], new double[layout.SlotCount], [.. layout.Initial]);
        dynamics.Differentiate(slots, partials);
    }

    /// <summary>The number of equations.</summary>
    public int Count => initial.Length;

    /// <summary>The name of each compartment, such as <c>S</c> or <c>I[core]</c>.</summary>
    public IReadOnlyList<string> Names =>
        field ??= [.. Enumerable.Range(0, Count).Select(slot => dynamics.Layout.Shape.NameOf(slot))];

    /// <summary>The model's start time.</summary>
    public double StartTime => dynamics.Layout.StartTime;

    /// <summary>The compartments at the start.</summary>
    public ReadOnlySpan<double> InitialState => initial;

    /// <summary>The rate of change of each compartment.</summary>
    public void Derivative(double t, ReadOnlySpan<double> x, Span<double> dx)
    {
        RequireLength(dx.Length, Count, nameof(dx));
        Evaluate(t, x);
        slots.AsSpan(Count, Count).CopyTo(dx);
    }

    /// <summary>The derivatives of the rates of change, row-major: ∂dx[i]/∂x[j] is at i · Count + j.</summary>
    public void Jacobian(double t, ReadOnlySpan<double> x, Span<double> jacobian)
    {
        RequireLength(jacobian.Length, (long)Count * Count, nameof(jacobian));
        Evaluate(t, x);
        dynamics.Differentiate(slots, partials);
        for (int column = 0; column < Count; column++)
        {
            Array.Clear(changes);
            changes[column] = 1;
            partials.Propagate(changes);
            for (int row = 0; row < Count; row++)
            {
                jacobian[row * Count + column] = changes[Count + row];
            }
        }
    }

    void Evaluate(double time, ReadOnlySpan<double> sizes)
    {
        RequireLength(sizes.Length, Count, "x");
        sizes.CopyTo(slots);
        dynamics.Model.Force(time, slots);
        dynamics.Settle(slots);
    }

    static void RequireLength(int length, long expected, string name)
    {
        if (length != expected)
        {
            throw new ModelException($"{name} has {length} elements, but must have {expected}.");
        }
    }
}
