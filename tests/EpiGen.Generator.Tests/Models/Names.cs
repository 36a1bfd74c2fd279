using EpiGen;

#pragma warning disable CA1050, CA1051, CA1708, CA1716 // Awkward names and places are the point.

/// <summary>In the global namespace, with the name of a gallery model.</summary>
[Model]
public sealed partial record Sis([property: Parameter] double β)
{
    public Sis()
        : this(0.5)
    {
    }

    /// <summary>
    /// Those who are <c>not</c> yet infected, unlike <see cref="Time"/> &amp; others.
    /// </summary>
    [Compartment] public double State { get; init; } = 9;

    [Compartment] public double Times = 1;
    [Compartment] internal readonly double @class = 2;
    [Time] public double Time { get; set; }
    [Parameter] double Start { get; } = 3;

    [Flow(From = nameof(State), To = nameof(Times))] double @event => β * State * Times * (Time > Start ? 1 : 2);
}

public sealed partial record Sis
{
    [Rate(From = nameof(Times), To = nameof(@class))] double λ => β / Start;
}

internal static partial class Outer
{
    internal partial struct Middle
    {
        /// <summary>Its members have the names that generated code would like.</summary>
        [Model]
        internal sealed partial class Sis
        {
            [Axis] public Axis shape { get; init; } = Axis.Of(2);
            [Time] public double time { get; init; }
            [Compartment] public double values { get; init; } = 1;
            [Compartment(nameof(shape))] public double[] view { get; init; } = [1, 2];
            [Parameter] public double constants { get; init; } = 2;
            [Parameter] public double model { get; init; } = 3;
            [Parameter] public double atValues { get; init; } = 4;
            [Parameter] public double Info { get; init; } = 5;
            [Parameter] public double[] copy { get; init; } = [6];

            double Select => values * constants;
            double ZeroWith => Select / (Select + atValues);
            double Math => copy.Sum(age => age * model * time);

            [Flow(From = nameof(values))] double trajectory => ZeroWith * (Select > Info ? ZeroWith : Math);
            [Rate(From = nameof(view))] double Create(int iShape) => view[iShape] * model;
            [Output] public double Item => Select;
        }
    }
}
