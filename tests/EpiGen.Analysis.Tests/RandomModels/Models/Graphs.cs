namespace EpiGen.Analysis.Tests.RandomModels;

/// <summary>A closed population whose compartments, and the arrows between them, are all given as data.</summary>
public abstract record Graph
{
    [Time] public double T { get; init; }
    [Axis] public Axis Node { get; init; } = Axis.Of(3);

    [Compartment] public double S { get; init; }
    [Compartment(nameof(Node), Infected = true)] public double[] X { get; init; } = [0, 0, 0];

    [Parameter] public double Population { get; init; } = 1;
    [Parameter] public double Season { get; init; }
    [Parameter] public double Year { get; init; } = 1;
    [Parameter(nameof(Node))] public double[] Infectivity { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Entry { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Return { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] ToNext { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] ToSecond { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node), nameof(Node))] public double[,] Rates { get; init; } = new double[3, 3];
    [Parameter(nameof(Node))] public Sojourn[] Waits { get; init; } = [Sojourn.Never, Sojourn.Never, Sojourn.Never];
    [Parameter(nameof(Node))] public Sojourn[] Rivals { get; init; } = [Sojourn.Never, Sojourn.Never, Sojourn.Never];

    [Flow(From = "X[i]", To = "X[(i + 1) % Node.Count]", Share = nameof(ToNext))]
    [Flow(From = "X[i]", To = "X[(i + 2) % Node.Count]", Share = nameof(ToSecond))]
    [Flow(From = "X[i]", To = nameof(S))]
    public Sojourn Finish(int i) => Waits[i];

    [Flow(From = "X[i]", To = "X[(i + 1) % Node.Count]")] public Sojourn Quit(int i) => Rivals[i];
#pragma warning disable EPI4007 // Each node is a state of its own, entered at age 0.
    [Rate(From = "X[i]", To = "X[j]")] public double Move(int i, int j) => Rates[i, j];
#pragma warning restore EPI4007
    [Rate(From = "X[i]", To = nameof(S))] public double Recovery(int i) => Return[i];

    protected double Force =>
        (1 + Season * Math.Cos(2 * Math.PI * T / Year)) * Node.Sum(i => Infectivity[i] * X[i]) / Population;
}

/// <summary>One that runs in lanes where its waits are exponential.</summary>
[Model]
public partial record SmoothGraph : Graph
{
    [Rate(From = nameof(S), To = "X[j]")] double Infection(int j) => Entry[j] * Force;
}

/// <summary>One with a lockdown, doses, a capacity, a bell-shaped campaign and pulses.</summary>
[Model]
public partial record SwitchedGraph : Graph
{
    [Parameter] public double Limit { get; init; } = double.PositiveInfinity;
    [Parameter] public double Remaining { get; init; } = 1;
    [Parameter] public double Reserve { get; init; }
    [Parameter] public double Capacity { get; init; } = double.PositiveInfinity;
    [Parameter] public double Day { get; init; }
    [Parameter] public double Width { get; init; } = 1;
    [Parameter] public double[] Days { get; init; } = [];
    [Parameter(nameof(Node))] public double[] Gauge { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Doses { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Treated { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Reached { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Seeded { get; init; } = [0, 0, 0];
    [Parameter(nameof(Node))] public double[] Culled { get; init; } = [0, 0, 0];

    double Load => Node.Sum(i => Gauge[i] * X[i]);

    double Cap => Limit * (1 + 0.3 * Season * Math.Sin(2 * Math.PI * T / Year));

    double Bell => Math.Exp(-Math.Pow((T - Day) / Width, 2)) / Width;

    [Rate(From = nameof(S), To = "X[j]")] double Infection(int j) => Entry[j] * Force * (Load > Cap ? Remaining : 1);
    [Flow(From = nameof(S), To = "X[j]")] double Vaccination(int j) => S > Reserve ? Doses[j] : 0;
    [Rate(From = nameof(S), To = "X[j]")] double Campaign(int j) => Reached[j] * Bell;
    [Pulse(From = nameof(S), To = "X[j]", At = nameof(Days))] double Seeding(int j) => Seeded[j] * S;
    [Pulse(From = "X[i]", To = nameof(S), At = nameof(Days))] double Cull(int i) => Culled[i] * X[i];

    [Rate(From = "X[i]", To = nameof(S))]
    double Treatment(int i) => Treated[i] * Math.Min(1, Capacity / Node.Sum(j => X[j]));

    /// <summary>The same as the flow's rate, by another wording of the threshold.</summary>
    [Output] public double Incidence => S * Force * (Load / Cap <= 1 ? 1 : Remaining);
}
