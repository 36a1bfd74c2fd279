namespace EpiGen.Steady;

/// <summary>What an unknown of the steady equations stands for.</summary>
internal enum StockKind
{
    Compartment,

    /// <summary>What has entered a delay and not yet come out. It makes a delay one more timed compartment.</summary>
    Transit,

    /// <summary>The inflow of a compartment whose size does not tell it, times a typical age.</summary>
    Inflow,

    /// <summary>The loss per head of a timed compartment by rates and flows.</summary>
    Discount,
}

/// <summary>One unknown of the steady equations, and the inputs of the model that follow from it.</summary>
internal sealed class Stock(int index, StockKind kind, int slot)
{
    public int Index => index;

    public StockKind Kind => kind;

    /// <summary>The slot that holds its value.</summary>
    public int Slot => slot;

    public bool IsInfected { get; init; }

    /// <summary>Whether it counts individuals, and so can be part of a conserved total.</summary>
    public bool IsContent => kind is StockKind.Compartment or StockKind.Transit;

    public double Initial { get; init; }

    /// <summary>The waits of a timed compartment or a delay.</summary>
    public Race? Race { get; set; }

    /// <summary>Its convolution with the inflow is the size; null if a differential equation gives that.</summary>
    public Kernel? Survival { get; set; }

    /// <summary>The stock that tells the inflow: this one, or one of the kind <see cref="StockKind.Inflow"/>.</summary>
    public Stock? Inflow { get; set; }

    public Stock? Discount { get; set; }

    /// <summary>For an inflow or a discount, the compartment that it belongs to.</summary>
    public Stock? Owner { get; init; }

    /// <summary>For an inflow, the typical age.</summary>
    public double Age { get; init; } = 1;

    public List<StockReading> Readings { get; } = [];

    public IEnumerable<Kernel> Kernels => Readings.Select(reading => reading.Kernel).OfType<Kernel>();

    /// <summary>The slots that follow from it.</summary>
    public IEnumerable<int> Inputs => Readings.Select(reading => reading.Slot).Prepend(slot);
}

/// <summary>An input: <paramref name="PerHead"/> times a size, plus the inflow convolved with a kernel.</summary>
internal readonly record struct StockReading(int Slot, double PerHead, Kernel? Kernel);

/// <summary>A flux, in <paramref name="Slot"/>, from one stock to another; −1 is outside.</summary>
/// <remarks>An infection is made of new infections. What is discounted takes all ages evenly, as rates do.</remarks>
internal readonly record struct Arrow(int From, int To, int Slot, bool IsInfection = false, bool IsDiscounted = false);
