namespace EpiGen;

/// <summary>A state at which a model stays, and what becomes of a small disturbance of it.</summary>
/// <typeparam name="TState">The model's generated state.</typeparam>
public sealed class Equilibrium<TState>
    where TState : struct, IModelState<TState>
{
    /// <summary>How many roots of each part of the equation are sought. More may turn up on the way.</summary>
    internal const int WantedRoots = 4;

    readonly Lazy<Spectrum> spectrum;
    readonly (Stock Stock, double Inflow, double Discount)[] stays;

    internal Equilibrium(SteadyModel model, Snapshot snapshot, Stability stability, Lazy<Spectrum> spectrum)
    {
        (Snapshot, Stability, this.spectrum) = (snapshot, stability, spectrum);
        stays = [.. model.Stocks.Take(model.CompartmentCount).Select(stock => (stock, 0.0, 0.0))];
        foreach (Channel channel in model.Layout.Channels)
        {
            double flux = snapshot.Slots[channel.Slot];
            if (channel.To >= 0)
            {
                stays[channel.To].Inflow += flux;
            }

            if (channel is { From: >= 0, Source: < 0 } && flux != 0)
            {
                stays[channel.From].Discount += flux / snapshot.Stocks[channel.From];
            }
        }
    }

    /// <summary>The compartments and outputs. A compartment that only accumulates has its initial value here.</summary>
    public TState State => Snapshot.As<TState>();

    /// <summary>The compartments by name, such as <c>I[core]</c>, without those that only accumulate.</summary>
    public IReadOnlyDictionary<string, double> Sizes => Snapshot.Sizes;

    /// <summary>The total of the infected compartments; the first compartment, in a model that has none.</summary>
    public double Infected => Snapshot.Infected;

    /// <summary>Local stability, from counting the roots right of the imaginary axis.</summary>
    public Stability Stability { get; }

    /// <summary>Whether small disturbances are known to die away. See <see cref="Stability"/> for the rest.</summary>
    public bool IsStable => Stability == Stability.Stable;

    /// <summary>
    /// The rightmost roots of the characteristic equation, rightmost first, with Im ≥ 0 and without the zeros that come
    /// from conservation. None is missing right of the last. A heavy-tailed wait may leave the list empty.
    /// </summary>
    public IReadOnlyList<Complex> Roots => spectrum.Value.Rightmost;

    /// <summary>The number of roots right of the axis, a pair counting as two; null if the count failed.</summary>
    public int? UnstableRoots => spectrum.Value.Unstable;

    /// <summary>The period of the leading pair among <see cref="Roots"/>, if there is a pair.</summary>
    public double? Period => 2 * Math.PI / LeadingPair?.Imaginary;

    /// <summary>The time in which the leading pair's oscillation shrinks by a factor e; negative if it grows.</summary>
    public double? DampingTime => -1 / LeadingPair?.Real is double time && double.IsFinite(time) ? time : null;

    internal Snapshot Snapshot { get; }

    /// <summary>No root with at least this real part is missing from <see cref="Roots"/>.</summary>
    internal double RootFloor => spectrum.Value.Floor;

    internal Complex? LeadingPair => Roots.Where(root => root.Imaginary > 0).FirstOrNull();

    /// <summary>The individuals per unit of age who entered a compartment that long ago.</summary>
    /// <param name="compartment">Its name, such as <c>I</c> or <c>I[core]</c>.</param>
    /// <param name="age">The time since entering.</param>
    public double AgeDensity(string compartment, double age)
    {
        if (Snapshot.Shape.FindColumns(compartment).ToArray() is not [int column] || column >= stays.Length)
        {
            throw new ModelException($"'{compartment}' is not one compartment. Name one, or one element of an array.");
        }

        (Stock stock, double inflow, double discount) = stays[column];
        return double.IsNaN(age) ? throw new ModelException("The age is NaN.")
            : age is < 0 or double.PositiveInfinity ? 0
            : inflow * (stock.Race?.Survival(age) ?? 1) * Math.Exp(-(discount + (stock.Race?.Rate ?? 0)) * age);
    }
}
