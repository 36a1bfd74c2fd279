namespace EpiGen.Binding;

/// <summary>An exit that is a plain rate, since every wait in its compartment is exponential.</summary>
internal readonly record struct ExponentialExit(int Slot, int Compartment, double Rate);

/// <summary>The exits that need no history: each is its compartment's size times a rate per head.</summary>
internal sealed class ExponentialExits
{
    readonly List<ExponentialExit> exits = [];
    bool[] isAgeDependent = [];

    public ReadOnlySpan<ExponentialExit> All => exits.Span();

    /// <summary>Whether the chance of leaving a compartment depends on the time spent in it.</summary>
    public bool IsAgeDependent(int compartment) => isAgeDependent[compartment];

    public void Find(ModelLayout layout)
    {
        Buffers.Cleared(ref isAgeDependent, layout.CompartmentCount);
        exits.Clear();
        foreach (ref readonly SojournExit exit in layout.Exits.Span())
        {
            isAgeDependent[exit.Compartment] |= !exit.Sojourn.IsExponential(out double rate) || double.IsInfinity(rate);
        }

        foreach (ref readonly SojournExit exit in layout.Exits.Span())
        {
            if (!isAgeDependent[exit.Compartment] && exit.Sojourn.IsExponential(out double rate))
            {
                exits.Add(new(exit.Slot, exit.Compartment, rate));
            }
        }
    }

    /// <summary>Puts each exit's rate per head in its slot.</summary>
    public void WriteRates(Span<double> rates)
    {
        foreach (ref readonly ExponentialExit exit in All)
        {
            rates[exit.Slot] = exit.Rate;
        }
    }

    public void Fill(Span<double> values)
    {
        foreach (ref readonly ExponentialExit exit in All)
        {
            values[exit.Slot] = values[exit.Compartment] * exit.Rate;
        }
    }

    /// <summary>The same on lanes, with a vector of rates for each exit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fill(ReadOnlySpan<ExponentialExit> exits, ReadOnlySpan<Lanes> rates, Span<Lanes> values)
    {
        for (int index = 0; index < exits.Length; index++)
        {
            values[exits[index].Slot] = values[exits[index].Compartment] * rates[index];
        }
    }

    public void Differentiate(Partials partials)
    {
        foreach (ref readonly ExponentialExit exit in All)
        {
            partials.Add(exit.Slot, exit.Compartment, exit.Rate);
        }
    }
}
